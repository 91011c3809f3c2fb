import pytest
from support import TEST_CASES

from softsettle.case.reader import load_case
from softsettle.optimize.study import design

SHED = TEST_CASES / "small_study.toml"


@pytest.fixture(scope="session")
def shed():
    return load_case(SHED)


@pytest.fixture(scope="session")
def study(shed):
    return design(shed, jobs=1)


@pytest.fixture
def shed_file(tmp_path):
    """Writes the small study's case, with some of its text replaced."""

    def write(*changes):
        text = SHED.read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        path = tmp_path / "shed.toml"
        path.write_text(text)
        return path

    return write
