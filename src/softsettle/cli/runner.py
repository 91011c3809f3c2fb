"""The sequence that the commands share: read, run, write, answer, warn, report, exit."""

from __future__ import annotations

import pkgutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import typer

from softsettle.cli.status import INTERRUPTED, STOPPED_EARLY, leave
from softsettle.errors import AnalysisStopped, InputError
from softsettle.io.folder import OutputFolder, prove_writable, seen_from
from softsettle.io.lock import locked
from softsettle.plotting.sources import Source, made_from, sources_of
from softsettle.progress import Progress, unreported
from softsettle.wording.cautions import Caution, Rank, ranked
from softsettle.wording.verdict import Criterion, verdict_lines

if TYPE_CHECKING:
    from datetime import date

    from softsettle.io.schema import Format

Found = TypeVar("Found")

REPORT_NAME = "report.html"
_RANK_WORDS = {Rank.DECISION: "Warning", Rank.ASSUMPTION: "Assumption", Rank.NUMERICS: "Note on the numerics"}
_REPORT_MARK = b'<meta name="generator" content="softsettle'


class _Command(NamedTuple):
    name: str
    locks: ExitStack
    """Those of the folders that it has used."""


_command: ContextVar[_Command | None] = ContextVar("command", default=None)


@contextmanager
def running(name: str) -> Iterator[None]:
    """The block is the command of that name. A folder that its runners use is theirs until it ends."""
    with ExitStack() as locks:
        locks.callback(_command.reset, _command.set(_Command(name, locks)))
        yield


class Runner:
    """One command's way from the file `source` to its results folder: `read`, `run`, then `finish`.

    Whatever a command puts in that folder goes through `write`. The command, `source`, further `inputs` and
    any `variant` name the job, which replaces only its own results. `flag` is the one that gave `out`.
    """

    def __init__(
        self,
        source: Path,
        out: Path | None,
        no_report: bool = False,
        *,
        inputs: Iterable[Path] = (),
        variant: str = "",
        group: str = "results",
        flag: str = "--out",
    ) -> None:
        self.source = source
        self.start: date | None = None
        """The date of day 0. With it, the message of a stop has a date."""
        self._wants_report = not no_report
        self._out, self._flag = out, flag
        self._inputs, self._variant, self._group = [source, *inputs], variant, group
        self._sources: tuple[Source, ...] = ()
        """The inputs as they were when the work began, since they may be edited while it goes on."""

    @property
    def folder(self) -> Path:
        """The results folder. It is made on first use, so input that cannot be read leaves none behind."""
        return self._output.path

    @cached_property
    def _output(self) -> OutputFolder:
        folder = writable_folder(self._out or Path(f"{self.source.stem}-results"), self._flag)
        name, self._sources = "", sources_of(self._inputs)
        if command := _command.get():
            name = command.name
            command.locks.enter_context(locked(folder, _tell))
        job = " ".join([name, *(seen_from(folder, path) for path in self._inputs), self._variant])
        output = OutputFolder(folder, job.strip(), group=self._group, inputs=self._inputs, tell=_tell)
        output.require_closed()
        return output

    def read(self, kind: type[Format]) -> Format:
        """The source as a checked case of that kind. Raises InputError."""
        from softsettle.case.reader import read_case

        return read_case(self.source, kind)

    def run(
        self, analyse: Callable[..., Found], *given: object, bar: str = "", blame: Path | None = None
    ) -> Found:
        """What `analyse(*given)` finds, once the folder has proved writable, so that no long run is wasted.

        With `bar`, the label of a progress bar, it is also given `progress`. A fault that names no file is
        laid to `blame`, by default the source.
        """
        _ = self.folder
        with self._dating_a_stop(), blaming(blame or self.source):
            if not bar:
                return analyse(*given)
            with progress_bar(bar) as progress:
                return analyse(*given, progress=progress)

    def write(self, writer: Callable[[Path], Found]) -> Found:
        """What `writer(folder)` returns. All that it writes by `io.files` takes its place together."""
        with self._output.changing():
            return writer(self.folder)

    def finish(
        self,
        *,
        save: Callable[[Path], object],
        answer: Iterable[str],
        warnings: Iterable[Caution],
        report: Callable[[Path], object],
        verdict: Sequence[Criterion] = (),
        has_failed: bool = False,
        without_report: Callable[[Path], object] | None = None,
        stopped: Exception | None = None,
    ) -> None:
        """Save the results, print the verdict, answer and warnings, write the report, and raise `stopped`.

        `save` is given the folder and `report` the page's path. Under --no-report, `without_report` is
        given the folder instead. The report comes last, so that no fault in it can hide a warning.
        If the ground `has_failed`, the answer's first line says so, and stands above the verdict.
        """
        with self._output.changing():
            save(self.folder)
            self._discard_report()
        lines = list(answer)
        lines[has_failed:has_failed] = verdict_lines(verdict)
        # A reader that has left, as `head` does, must not cost the warnings or the report.
        with suppress(OSError):
            typer.echo("\n".join(lines))
        with suppress(OSError):
            warn(warnings)
        if self._wants_report:
            try:
                self._write_report(report)
            except KeyboardInterrupt:
                leave(INTERRUPTED, f"Interrupted. Results are in {self.folder}, without their report.")
        elif without_report:
            self.write(without_report)
        typer.echo(f"Results are in {self.folder}.")
        if stopped:
            with self._dating_a_stop():
                raise stopped

    def _write_report(self, report: Callable[[Path], object]) -> None:
        from softsettle.plotting.style import own_style

        with own_style(), made_from(self._sources):
            self.write(lambda folder: report(folder / REPORT_NAME))

    @contextmanager
    def _dating_a_stop(self) -> Iterator[None]:
        try:
            yield
        except AnalysisStopped as stop:
            leave(STOPPED_EARLY, stop.worded(self.start))

    def _discard_report(self) -> None:
        """An earlier report would belie the new results. A page that is the user's own may stay."""
        from softsettle.io.files import discard

        if not (page := self.folder / REPORT_NAME).is_file():
            return
        if self._wants_report or self._output.wrote(REPORT_NAME) or _REPORT_MARK in page.read_bytes():
            discard(page)
        else:
            _tell(f"{page} was not written by softsettle, and is left as it is.")


def page_by(writer: str, *shown: object, **more: object) -> Callable[[Path], object]:
    """A `report` for `Runner.finish`, which calls `writer(*shown, path, **more)`.

    `writer` is given by name, as "module:function", so that Matplotlib is loaded only if a page is written.
    """
    return lambda path: pkgutil.resolve_name(writer)(*shown, path, **more)


def _tell(note: str) -> None:
    """About the results folder, and not about the answer, so it has no rank."""
    typer.echo(f"Warning: {note}", err=True)


def writable_folder(folder: Path, flag: str = "--out") -> Path:
    """`folder`, made if need be and proved by writing in it. Raises InputError, naming `flag`."""
    try:
        prove_writable(folder)
    except OSError as error:
        raise InputError(f"{flag} {folder}: {error.strerror}; name a folder that you can write") from None
    return folder


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Name `path` in any InputError of the block that names no file of its own."""
    try:
        yield
    except InputError as error:
        raise InputError(*error.faults, source=error.source or path) from None


def warn(warnings: Iterable[Caution]) -> None:
    """Print each on standard error by rank, on a line that starts with the word for that rank."""
    for warning in ranked(warnings):
        typer.echo(f"{_RANK_WORDS[warning.rank]}: {warning}", err=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A bar on standard error, moved by calling what this yields with (done, total). A log gets none."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield unreported
        return
    from rich import console, progress

    with progress.Progress(console=console.Console(stderr=True), refresh_per_second=4) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
