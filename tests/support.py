"""Where tests find their inputs."""

import pytest

from verification import check, outside

ROOT = check.ROOT
CASES = ROOT / "cases"
TEST_CASES = ROOT / "tests" / "cases"


def public_data(name):
    """An outside file, from the folder that SOFTSETTLE_DATA names. Skips the test when it is absent."""
    try:
        return outside.public_data(name)
    except outside.DataAbsent as absent:
        pytest.skip(str(absent))
