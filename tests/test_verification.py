import pytest

from verification.check import DataAbsent
from verification.topics import TOPICS

FUNCTIONS = [function for topic in TOPICS for function in topic.CHECKS]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f"{f.__module__.split('.')[-1]}.{f.__name__}")
def test_agrees_with_its_reference(function):
    try:
        checks = function()
    except DataAbsent as absent:
        pytest.skip(str(absent))
    assert checks
    assert [check for check in checks if not check.passed] == []
