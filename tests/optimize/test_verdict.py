import numpy as np
import pytest

from softsettle.optimize.verdict import still_growing

DAYS = np.linspace(100, 1100, 51)


@pytest.mark.parametrize(
    ("values", "warned"),
    [
        (np.sqrt(DAYS), True),
        (1 - np.exp(-DAYS / 100), False),
        (np.abs(DAYS - 900), False),
        (0 * DAYS, False),
    ],
)
def test_only_a_peak_that_is_still_growing_at_the_end_gets_a_warning(values, warned):
    columns = {"beam.relative_settlement_rad": values, "beam.stress_kPa": np.ones(len(DAYS))}
    assert ["largest relative settlement by day 1100" in text for text in still_growing(DAYS, columns)] == [
        True
    ] * warned
