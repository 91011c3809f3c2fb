import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicHermiteSpline

from softsettle.structure.relative_settlement import Profile, inflection_points, spans

X = np.linspace(0, 60, 31)


def spans_of(shape, x=X):
    return spans(Profile(x, shape(x[None]), shape.deriv()(x[None])), -shape.deriv(2)(x[None])).on(0)


def test_a_cubic_has_a_hogging_and_a_sagging_span_that_meet_between_nodes():
    left, right = spans_of(1e-6 * np.polynomial.Polynomial.fromroots([23.3] * 3) * -1)
    assert (left.start, left.end, right.end) == pytest.approx((0, 23.3, 60))
    assert (left.sagging, right.sagging) == (False, True)
    assert right.sag == pytest.approx(1e-6 * 36.7**3 * 2 / 3**1.5)
    assert right.at == pytest.approx(23.3 + 36.7 / 3**0.5)


@pytest.mark.parametrize(("share", "count"), [(0.049, 0), (0.051, 2)])
def test_a_reversal_counts_only_from_five_per_cent_of_the_peak(share, count):
    curvature = np.full(len(X), 1e-4)
    curvature[10:14] = -share * 1e-4
    assert len(inflection_points(X, curvature[None])[1]) == count


def test_noise_around_a_true_inflection_gives_one_point_in_its_middle():
    curvature = 1e-4 * np.array([1, 0.5, 0.01, -0.01, 0.01, -0.01, -0.5, -1])
    assert inflection_points(np.arange(8.0), curvature[None])[1] == pytest.approx([3.5])


def test_round_off_makes_no_sag():
    noise = np.random.default_rng(0).normal(size=(3, 1, len(X))) * 1e-14
    (span,) = spans(Profile(X, 1 + 0.01 * X + noise[0], 0.01 + noise[1]), noise[2]).on(0)
    assert span.relative_settlement == 0


@given(st.integers(0, 10_000))
def test_sag_is_that_of_a_finely_sampled_spline(seed):
    random = np.random.default_rng(seed)
    x = np.cumsum(random.uniform(0.5, 3, 8))
    settlement, slope = random.normal(size=(2, 8))
    start, end = np.sort(random.uniform(x[0], x[-1], 2))
    sampled = CubicHermiteSpline(x, settlement, slope)(np.linspace(start, end, 20_001))
    departure = sampled - np.linspace(sampled[0], sampled[-1], len(sampled))
    (span,) = Profile(x, settlement[None], slope[None]).spans(*map(np.atleast_1d, (0, start, end))).on(0)
    assert span.sag == pytest.approx(abs(departure).max(), rel=1e-4)


@given(st.integers(0, 10_000), st.floats(-0.02, 0.02))
def test_tilt_and_mirroring_change_no_span(seed, tilt):
    shape = np.polynomial.Polynomial(np.random.default_rng(seed).normal(size=6) / 100, domain=[0, 60])
    mirrored = np.polynomial.Polynomial(shape.coef, domain=[60, 0])
    tilted = shape + tilt * shape.identity(domain=shape.domain)
    expected = [span.relative_settlement for span in spans_of(shape)]
    assert [span.relative_settlement for span in spans_of(tilted)] == pytest.approx(expected)
    assert [span.relative_settlement for span in spans_of(mirrored)] == pytest.approx(expected[::-1])


@given(st.integers(0, 10_000))
def test_each_day_has_the_spans_that_it_has_alone(seed):
    random = np.random.default_rng(seed)
    shapes = random.normal(size=(3, 6, len(X))) ** 3 * random.integers(0, 2, (6, 1))
    together = Profile(X, *shapes[:2])
    found = spans(together, shapes[2])
    for day in range(6):
        settlement, slope, curvature = shapes[:, [day]]
        alone = spans(Profile(X, settlement, slope), curvature).on(0)
        assert found.on(day) == alone
        assert found.worst()[1][day] == max(span.relative_settlement for span in alone)
        sampled = CubicHermiteSpline(X, settlement[0], slope[0])(np.linspace(0, 60, 30_001))
        assert together.largest()[day] == pytest.approx(sampled.max(), rel=1e-4)
