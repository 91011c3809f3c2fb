import sys

import pytest


def test_ctrl_c_while_the_commands_load_gives_no_traceback(cli, monkeypatch):
    class Interrupting:
        def find_spec(self, *_):
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.delitem(sys.modules, "softsettle.cli.app", raising=False)
        patch.setattr(sys, "meta_path", [Interrupting()])
        ending = cli("--help")
    assert (ending.status, ending.err) == (130, "Interrupted.\n")


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [(MemoryError, 3, "not enough memory"), (KeyboardInterrupt, 130, "Interrupted.")],
)
def test_a_command_that_is_cut_short_has_its_status(cli, monkeypatch, error, status, words):
    def fail(_):
        raise error

    monkeypatch.setattr("softsettle.case.reader.load_case", fail)
    ending = cli("run", "job.toml")
    assert ending.status == status
    assert words in ending.err
