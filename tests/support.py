"""Where tests find their inputs."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
CASES = ROOT / "cases"
TEST_CASES = ROOT / "tests" / "cases"


def public_data(name):
    """A file of outside data, kept beside the checkout. Skips the test when it is absent."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the public data file {name} is absent")
    return path
