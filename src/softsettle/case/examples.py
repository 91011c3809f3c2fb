"""The example cases that come with the package."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from pathlib import Path

from softsettle.case.kinds import CONSOLIDATION, kind_of

_PACKAGE = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Example:
    """`name` is that of the case file, without .toml."""

    name: str
    title: str
    command: str
    source: Path

    def files(self) -> dict[Path, bytes]:
        """The case, and the files that it mentions or that are named after it, by their relative paths."""
        text = self.source.read_text(encoding="utf-8")
        files = {Path(self.source.name): text.replace('"../meshes/', '"meshes/').encode()}
        cases = self.source.parent
        for path in sorted(cases.iterdir()):
            belongs = path.name in text or path.name.startswith(f"{self.name}_")
            if belongs and path.is_file() and path.suffix != ".toml":
                files[Path(path.name)] = path.read_bytes()
        for path in sorted((cases.parent / "meshes").glob("[!.]*.*")):
            if path.name in text:
                files[Path("meshes", path.name)] = path.read_bytes()
        return files


def examples() -> dict[str, Example]:
    """By name. A wheel holds them inside the package; a checkout, beside src/."""
    installed = _PACKAGE / "examples" / "cases"
    folder = installed if installed.is_dir() else _PACKAGE.parents[1] / "cases"
    return {path.stem: _example(path) for path in sorted(folder.glob("*.toml"))}


def _example(path: Path) -> Example:
    keys = tomllib.loads(path.read_text(encoding="utf-8"))
    kind = kind_of(keys) or CONSOLIDATION
    command = kind.command
    if kind is CONSOLIDATION and "design" in keys:
        command = "optimize"
    return Example(path.stem, keys.get("title", ""), command, path)
