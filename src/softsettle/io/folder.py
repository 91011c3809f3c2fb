"""Changes to a folder that a user also keeps files in: made all at once or not at all, and losing nothing."""

from __future__ import annotations

import errno
import itertools
import json
import logging
import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from softsettle.io.lock import locked
from softsettle.io.record import RECORD_NAME, Entry, digest, read_record, record_text

# A saved study grows in place as it is analysed, and its own first line says which case it is for.
_JOURNAL = ".jsonl"
# A case may be what the next job, or the user's script, goes on from.
_CASE = ".toml"
_NAMES_TOLD = 6

_log = logging.getLogger("softsettle")


class FileInUse(PermissionError):
    """A file could not be replaced. Its text names the cure."""

    def __str__(self) -> str:
        return f"{self.filename}: {self.strerror}"


@dataclass
class Batch:
    """The changes that wait for the end of `OutputFolder.changing`."""

    folder: Path
    drafts: Path
    """The new files, laid out as they will be in the folder."""
    discarded: set[str] = field(default_factory=set)

    def name_of(self, path: Path) -> str:
        """`path` as the record names it."""
        return path.absolute().relative_to(self.folder).as_posix()


_batch: ContextVar[Batch | None] = ContextVar("batch", default=None)


def batch_for(path: Path) -> Batch | None:
    """The open batch that a change to `path` must join, if there is one."""
    batch, place = _batch.get(), path.absolute()
    if batch is None or path.suffix == _JOURNAL or place.is_relative_to(batch.drafts):
        return None
    return batch if place.is_relative_to(batch.folder) else None


class OutputFolder:
    """Where `job` writes the files of `group`. Only what the same job wrote, unchanged, is ever replaced.

    Anything else in the way moves to a subfolder, as do the group's files of another job, except for this
    one's `inputs`. `tell` is given a sentence about each such move. With no `job`, as from Python, the title
    in summary.json stands for it.
    """

    def __init__(
        self,
        path: Path,
        job: str | None = None,
        *,
        group: str = "results",
        inputs: Iterable[Path] = (),
        tell: Callable[[str], object] = _log.warning,
    ) -> None:
        self.path = path
        self._job, self._group, self._tell = job, group, tell
        self._inputs = {source.resolve() for source in inputs}

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Hold back what `io.files` writes or discards here during the block, then make all the changes."""
        if batch_for(self.path / RECORD_NAME):
            yield
            return
        # Not by tempfile: on Windows, what is made in its folders stays closed to all but their owner.
        scratch = self.path.absolute() / f".draft-{os.urandom(4).hex()}"
        batch = Batch(self.path.absolute(), scratch / "new")
        token = _batch.set(batch)
        try:
            with locked(self.path, self._tell):
                yield
                self._commit(batch, scratch)
        finally:
            _batch.reset(token)
            shutil.rmtree(batch.drafts, ignore_errors=True)
            with suppress(OSError):  # it stays if it holds an earlier file that could not be put back
                scratch.rmdir()

    def require_closed(self) -> None:
        """Raise FileInUse now, and not after a long run, if Windows would not let earlier results go."""
        for name, entry in read_record(self.path).items():
            if entry.group == self._group and (path := self.path / name).is_file():
                try:
                    path.replace(path)
                except PermissionError:
                    raise _in_use(path) from None

    def wrote(self, name: str) -> bool:
        """Whether softsettle wrote a file of that name here, whatever has become of it."""
        return name in read_record(self.path)

    @cached_property
    def _kept(self) -> Path:
        return unused(self.path / "kept")

    def _commit(self, batch: Batch, scratch: Path) -> None:
        drafts = sorted(path for path in batch.drafts.rglob("*") if path.is_file())
        new = {draft.relative_to(batch.drafts).as_posix(): digest(draft) or "" for draft in drafts}
        if not new and not batch.discarded:
            return
        job = self._job or _titled(batch.drafts / "summary.json")
        record = {name: e for name, e in read_record(self.path).items() if os.path.lexists(self.path / name)}
        in_the_way = {name for name in (*new, *batch.discarded) if os.path.lexists(self.path / name)}
        others = {name for name, e in record.items() if e.group == self._group and e.job != job}
        staying = {name for name in others - in_the_way if self._is_input(name)}
        reasons = {
            name: reason
            for name in sorted(in_the_way | others)
            if (reason := self._why_kept(name, record.get(name), job, new.get(name)))
        }
        leaving = sorted(in_the_way | others - staying)
        entries = {name: entry for name, entry in record.items() if name not in in_the_way | others}
        entries |= {name: Entry(self._group, job, sha256) for name, sha256 in new.items()}

        batch.drafts.mkdir(parents=True, exist_ok=True)
        (batch.drafts / RECORD_NAME).write_text(record_text(entries), encoding="utf-8")
        # Every earlier file leaves before any new one comes, so that not even a kill can mix the two.
        moves = [(self.path / n, (self._kept if n in reasons else scratch / "old") / n) for n in leaving]
        moves += [(batch.drafts / name, self.path / name) for name in (*new, RECORD_NAME)]
        try:
            _move_all(moves)
        except PermissionError as error:
            raise _in_use(Path(error.filename), self._rescue(batch.drafts) if new else None) from None
        shutil.rmtree(scratch / "old", ignore_errors=True)
        for reason in dict.fromkeys(reasons[name] for name in leaving if name in reasons):
            self._tell_kept(reason, [name for name in leaving if reasons.get(name) == reason])

    def _is_input(self, name: str) -> bool:
        return name.endswith(_CASE) or (self.path / name).resolve() in self._inputs

    def _why_kept(self, name: str, entry: Entry | None, job: str, coming: str | None) -> str | None:
        if entry is None:
            is_same = coming is not None and digest(self.path / name) == coming
            return None if is_same else "not on record as written by softsettle"
        if entry.job != job:
            return f"from another job ({_as_typed(entry.job, self.path)})"
        return None if digest(self.path / name) == entry.sha256 else "edited since the last run"

    def _tell_kept(self, reason: str, names: list[str]) -> None:
        places = [str(self._kept / name) for name in names[:_NAMES_TOLD]]
        more = f" and {len(names) - _NAMES_TOLD} more" if names[_NAMES_TOLD:] else ""
        self._tell(f"Moved aside and kept, being {reason}: {', '.join(places)}{more}.")

    def _rescue(self, drafts: Path) -> Path | None:
        """Give results that could not take their place a folder of their own."""
        try:
            return drafts.rename(unused(self.path / "new"))
        except OSError:
            return None


def unused(path: Path) -> Path:
    """`path` with the first number after its stem that nothing has yet."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(1))
    return next(candidate for candidate in numbered if not os.path.lexists(candidate))


def seen_from(folder: Path, path: Path) -> str:
    """`path` relative to `folder` where it can be, so that a project can be moved whole."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def prove_writable(folder: Path) -> None:
    """Make `folder` if need be, and write in it once. Raises OSError.

    On Windows, tempfile would take a refusal for a clash of names, and try for hours (CPython issue 66305).
    """
    folder.mkdir(parents=True, exist_ok=True)
    probe = folder / f".probe-{os.urandom(4).hex()}"
    probe.touch(exist_ok=False)
    with suppress(OSError):  # a virus scanner may be holding it
        probe.unlink()


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move, or undo those made."""
    made: list[tuple[Path, Path]] = []
    folders: list[Path] = []
    try:
        for source, target in moves:
            folders += reversed([folder for folder in target.parents if not folder.exists()])
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            made.append((source, target))
    except BaseException as error:
        for moved, place in reversed(made):
            place.replace(moved)
        for folder in reversed(folders):
            with suppress(OSError):
                folder.rmdir()
        if isinstance(error, OSError):
            error.filename = str(target if _is_draft(source) else source)
        raise


def _is_draft(path: Path) -> bool:
    return any(part.startswith(".draft-") for part in path.parts)


def _in_use(path: Path, rescued: Path | None = None) -> FileInUse:
    text = (
        "this file cannot be replaced, most likely because it is open in Excel or another program. "
        "The earlier files are as they were. Close it and run again, or write elsewhere."
    )
    return FileInUse(errno.EACCES, text + (f" The new files are in {rescued}." if rescued else ""), str(path))


def _as_typed(job: str, folder: Path) -> str:
    """The record's paths climb out of `folder`. These start where the user is, or else at the root."""

    def start(climb: re.Match[str]) -> str:
        place, here = (folder / climb[0]).resolve(), Path.cwd().resolve()
        if place == here:
            return ""
        return (place.relative_to(here) if place.is_relative_to(here) else place).as_posix().rstrip("/") + "/"

    return re.sub(r"(?<= )(\.\./)+", start, job)


def _titled(summary: Path) -> str:
    title = json.loads(summary.read_bytes()).get("title") if summary.exists() else None
    return f"Python, {title!r}" if title else "Python"
