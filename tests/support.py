"""Where tests find their inputs."""

import pytest

from verification import check

ROOT = check.ROOT
CASES = ROOT / "cases"
TEST_CASES = ROOT / "tests" / "cases"


def public_data(name):
    """A file of outside data, kept beside the checkout. Skips the test when it is absent."""
    try:
        return check.public_data(name)
    except check.DataAbsent as absent:
        pytest.skip(str(absent))
