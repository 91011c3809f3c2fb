import math
from types import SimpleNamespace

import pytest

from verification.check import Check
from verification.jobs import worst
from verification.outside import PLATE, VARIABLE, DataAbsent, file_needed, needs, public_data
from verification.page import PAGE, name_of, rewritten
from verification.sources import closed_form
from verification.topics import TOPICS

FUNCTIONS = [
    pytest.param(topic, function, id=f"{name_of(topic)}.{function.__name__}")
    for topic in TOPICS
    for function in topic.CHECKS
]
SERIES = closed_form("a series")


@pytest.fixture
def data_folder(monkeypatch, tmp_path):
    monkeypatch.setenv(VARIABLE, str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(("topic", "function"), FUNCTIONS)
def test_agrees_with_its_reference_and_could_fail(topic, function, request):
    if not file_needed(function):
        request.getfixturevalue("data_folder")  # empty, as in a plain clone
    try:
        checks = function()
    except DataAbsent as absent:
        assert file_needed(function), "mark it with @needs, or put the few figures in the check"
        pytest.skip(str(absent))
    assert checks
    assert [check for check in checks if not check.passed] == []
    assert [check for check in checks if check.too_loose] == []
    page = PAGE.read_text(encoding="utf-8")
    unlisted = [check.name for check in checks if f"| {check.name} | {check.source.kind.value} |" not in page]
    assert not unlisted, f"run python -m verification {name_of(topic)}"


@pytest.mark.parametrize(
    ("check", "too_loose"),
    [
        (Check("rare", SERIES, 0.0008, 0.0008, 0.001, absolute=True), True),
        (Check("rare", SERIES, 0.0008, 0.0008, 0.0004, absolute=True), False),
        (Check("none", SERIES, 0, 0, 0.001, absolute=True), False),
        (Check("small against its scale", SERIES, 0.4, 0.4, 0.01, scale=50), True),
        (Check("small effect", SERIES, 1.366, 1.366, 0.02, without=1.34), True),
        (Check("small effect", SERIES, 1.366, 1.366, 0.005, without=1.34), False),
        (worst("worst in its tail", SERIES, [50, 0.2], [50, 0.3], 0.01, scale=50), False),
        (worst("all tail", SERIES, [0.3, 0], [0.3, 0.1], 0.01, scale=50), True),
        (worst("effect at one point", SERIES, [1, 2], [1, 2], 0.01, without=[1, 3]), False),
        (worst("effect at no point", SERIES, [1, 2], [1, 2], 0.01, without=[1, 2.01]), True),
    ],
)
def test_a_check_that_cannot_fail_is_noticed(check, too_loose):
    assert check.passed
    assert check.too_loose == too_loose


def test_a_curve_with_a_gap_misses():
    assert not worst("curve", SERIES, [1, 2, 3], [1, math.nan, 3], 0.01).passed


def test_a_check_must_say_what_kind_its_reference_is():
    with pytest.raises(TypeError, match="kind of reference"):
        Check("row", "a paper", 1, 1, 0.01)


def topic(name, *functions):
    return SimpleNamespace(__name__=name, __doc__=f"{name}.\n\nRemarks.", CHECKS=functions)


def giving(value):
    return lambda: [Check("row", SERIES, 1, value, 0.01)]


def test_one_topic_is_rewritten_and_the_others_stand():
    before = [topic("clay", giving(1.001)), topic("sand", giving(1.002))]
    page, _ = rewritten("", before, before)
    after = [topic("clay", giving(1.003)), topic("sand", giving(1.5))]
    assert rewritten(page, after, after[:1])[0] == page.replace("1.001 | 0.10", "1.003 | 0.30")
    assert "**missed**" in rewritten(page, after, after[1:])[0]


def test_rows_whose_file_is_absent_stand_and_are_reported(data_folder, capsys):
    @needs(PLATE)
    def plate():
        return [Check("plate", SERIES, 1, float(public_data(PLATE).read_text()), 0.01)]

    topics, file = [topic("peat", plate, giving(1))], data_folder / PLATE
    file.parent.mkdir()
    file.write_text("1.004")
    page, _ = rewritten("", topics, topics)
    assert f"needs `{PLATE}` | 1 | 1.004 |" in page
    file.unlink()
    assert rewritten(page, topics, topics) == (page, giving(1)())
    assert "Not run" in capsys.readouterr().out


def test_a_mistyped_data_folder_is_an_error_and_no_skip(monkeypatch, tmp_path):
    monkeypatch.setenv(VARIABLE, str(tmp_path / "dtaa"))
    with pytest.raises(NotADirectoryError, match=VARIABLE):
        public_data(PLATE)
