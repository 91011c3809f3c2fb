"""The files in which the machine code of kernels is kept."""

from __future__ import annotations

import hashlib
import marshal
import os
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from softsettle.kernel.identity import processor, toolchain

_SEAL_BYTES = 32


class Slot:
    """The file for one kernel, signature and processor. Code from other `sources` takes the old one's place.

    The file starts with a seal over its content and all that went into it, so that neither damaged nor
    outdated code is ever run.
    """

    def __init__(self, function: Callable[..., Any], signature: str, sources: str) -> None:
        self._source = Path(function.__globals__["__file__"])
        variant = repr((str(self._source), signature, processor(), sys.version)).encode()
        self._name = f"{self._source.stem}.{function.__name__}-{zlib.crc32(variant):08x}.kernel"
        self._key = variant + toolchain() + sources.encode()

    def read(self) -> list[bytes] | None:
        """The object files, unless no sound copy is found."""
        for folder in self._folders():
            with suppress(OSError):
                content = (folder / self._name).read_bytes()
                if content[:_SEAL_BYTES] == self._seal(content[_SEAL_BYTES:]):
                    return list(marshal.loads(content[_SEAL_BYTES:]))
        return None

    def write(self, objects: list[bytes]) -> None:
        """Keep them in the first folder that allows it, if any does."""
        content = marshal.dumps(objects)
        for folder in self._folders():
            draft = folder / f"{self._name}.{os.urandom(4).hex()}"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(self._seal(content) + content)
                draft.replace(folder / self._name)
                return
            except OSError:
                with suppress(OSError):
                    draft.unlink()

    def _seal(self, content: bytes) -> bytes:
        return hashlib.sha256(self._key + content).digest()

    def _folders(self) -> Iterator[Path]:
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            yield Path(chosen) / "softsettle"
        else:
            yield self._source.parent / "__pycache__"
        with suppress(RuntimeError):  # a user without a home
            yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "softsettle"
        if private := private_folder():
            yield private


@cache
def private_folder() -> Path | None:
    """A temporary folder that only this user can write, since its files are run as code."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    try:
        folder = Path(tempfile.gettempdir()) / f"softsettle-kernels-{user}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    return folder if status.st_uid == user and not status.st_mode & 0o022 else None
