import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CASES

from softsettle.case.checks.valid import require_valid
from softsettle.case.reader import load_case
from softsettle.errors import InputError
from softsettle.uncertainty.prior import Prior
from softsettle.uncertainty.spread import REACH

EXAMPLE = CASES / "monitored_fill.toml"
CASE = load_case(EXAMPLE)
TIGHT = Prior(CASE, ["clay.lambda", "clay.kappa", "clay.ocr", "clay.K0"], {"clay.kappa": 10})


def edited(tmp_path, old, new):
    text = EXAMPLE.read_text()
    assert old in text
    (tmp_path / "case.toml").write_text(text.replace(old, new))
    return load_case(tmp_path / "case.toml")


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('vary = ["clay.k"', 'vary = ["cley.k"', 'did you mean "clay.k"'),
        ('vary = ["clay.k"', 'vary = ["k"', "material.key"),
        ('vary = ["clay.k"', 'vary = ["crust.k"', '"k" is not given for "crust"; use one of E'),
        ('vary = ["clay.k"', 'vary = ["clay.lamda"', "is not a key"),
        ('vary = ["clay.k"', 'vary = ["clay.Cc"', "same parameter"),
        ('vary = ["clay.k", "clay.lambda", "clay.ocr"]', "vary = []", "fit.vary"),
        ("day_zero = 2024-03-04", 'spread = { "clay.M" = 2 }', "not in fit.vary"),
        ("day_zero = 2024-03-04", "day_zero = 0", "year-month-day"),
        ('"clay.k" = 3.0', '"clay.k" = 0.3', "uncertainty.spread"),
        ('"clay.k" = 3.0', '"clay.pop" = 3.0', '"pop" is not given'),
    ],
)
def test_a_bad_name_or_spread_is_explained(tmp_path, old, new, said):
    with pytest.raises(InputError) as error:
        edited(tmp_path, old, new)
    assert said in str(error.value)


def test_a_spread_needs_no_quotes(tmp_path):
    assert edited(tmp_path, '"clay.k" = 3.0', "clay.k = 3.0").uncertainty == CASE.uncertainty


def test_kh_follows_k_unless_it_is_varied_itself():
    case = CASE.replace(materials=CASE.materials | {"clay": CASE.materials["clay"].replace(kh=6e-4)})
    alone = Prior(case, ["clay.k"], {"clay.k": 2}).case_at(np.array([REACH])).materials["clay"]
    both = Prior(CASE, ["clay.k", "clay.kh"], {"clay.k": 2}).case_at(np.array([REACH, 0])).materials["clay"]
    assert (alone.k, alone.kh, both.k, both.kh) == pytest.approx((6e-4, 12e-4, 6e-4, 3e-4))


def test_cc_names_lambda_too():
    prior = Prior(CASE, ["clay.Cc"], {})
    assert prior.values_at(np.array([REACH])) == pytest.approx(0.7 * math.log(10))
    assert prior.case_at(np.array([REACH])).materials["clay"].lambda_ == pytest.approx(0.7)


def test_a_parameter_goes_as_far_as_the_case_stays_valid():
    assert TIGHT.values_at(TIGHT.lowest)[2] == pytest.approx(1, abs=1e-3)
    assert TIGHT.values_at(TIGHT.highest)[1] == pytest.approx(0.35, abs=1e-3)


@given(st.lists(st.floats(-8, 8), min_size=4, max_size=4))
def test_every_trial_is_a_valid_case(goal):
    case = TIGHT.case_at(TIGHT.towards(TIGHT.origin, np.array(goal)))
    require_valid(case)
    assert case.materials["clay"].kappa < case.materials["clay"].lambda_
