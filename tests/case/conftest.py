import tomllib

import pytest
import tomli_w
from support import TEST_CASES

from softsettle.case.checks.warnings import case_warnings
from softsettle.case.reader import load_case
from softsettle.errors import InputError


def changed(changes):
    """The keys of the sample job, with values set by paths such as "fills.0.top". None removes a key."""
    keys = tomllib.loads((TEST_CASES / "every_table.toml").read_text(encoding="utf-8"))
    for path, value in changes.items():
        *parents, last = (int(part) if part.isdigit() else part for part in path.split("."))
        table = keys
        for parent in parents:
            table = table[parent]
        if value is None:
            del table[last]
        elif isinstance(table, list):
            table[last : last + 1] = [value]
        else:
            table[last] = value
    return keys


@pytest.fixture
def job_file(tmp_path):
    def write(changes):
        path = tmp_path / "job.toml"
        path.write_text(tomli_w.dumps(changed(changes)), encoding="utf-8")
        return path

    return write


@pytest.fixture
def faults(job_file):
    def read(changes):
        with pytest.raises(InputError) as refused:
            load_case(job_file(changes))
        return refused.value.faults

    return read


@pytest.fixture
def warnings(job_file):
    return lambda changes: case_warnings(load_case(job_file(changes)))
