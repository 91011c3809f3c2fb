"""A command names the writer of its page as text, which the type checker cannot follow."""

import ast
import inspect
import pkgutil

from support import ROOT


def test_each_named_writer_exists_and_takes_the_path_after_what_it_shows():
    calls = [
        node
        for path in (ROOT / "src" / "softsettle" / "cli").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "page_by"
    ]
    assert calls
    for call in calls:
        name, *shown = call.args
        signature = inspect.signature(pkgutil.resolve_name(name.value))
        given = signature.bind(*shown, "report.html", **{one.arg: one.value for one in call.keywords})
        assert given.arguments["path"] == "report.html"
