"""The progress bar is for a person who watches, not for a log."""

import io
import sys

import pytest

from softsettle.cli.runner import progress_bar


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_gets_a_bar(is_terminal, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    with progress_bar("Days") as progress:
        progress(1, 4)
    shown = screen.getvalue()
    assert ("Days" in shown and "25%" in shown) if is_terminal else shown == ""
