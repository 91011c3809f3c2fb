import pytest
from support import CASES

from softsettle.case import Isotache, SekiguchiOhta
from softsettle.errors import InputError
from softsettle.site.chart.derivation import Routes
from softsettle.site.parameters import Settings, find_parameters

ISOTACHE = Settings(routes=Routes(model="isotache"))


@pytest.mark.parametrize("table", ["oedometer.csv", "rokko_layers.csv"])
def test_both_laws_get_the_same_slopes(table):
    ours, theirs = (find_parameters([CASES / table], settings).materials for settings in (ISOTACHE, None))
    assert ours.keys() == theirs.keys() != set()
    for name in ours:
        a, b = Isotache(**ours[name]), SekiguchiOhta(**theirs[name])
        for slope in ("lambda_star", "kappa_star", "creep_slope"):
            assert getattr(a, slope) == pytest.approx(getattr(b, slope), rel=2e-3)
        assert a.consolidates
        assert a.tau == pytest.approx(1, rel=0.01)


def test_creep_that_no_soil_has_is_refused_without_a_void_ratio_too(tmp_path):
    (tmp_path / "layers.csv").write_text("unit weight,CR,RR,C_alpha_strain,OCR\n15,0.25,0.03,0.1,1.8\n")
    with pytest.raises(InputError, match=r"C_alpha/Cc = 0\.4, which no soil has"):
        find_parameters([tmp_path / "layers.csv"], ISOTACHE)


def test_ratios_need_no_void_ratio_and_a_young_clay_is_warned_of(tmp_path):
    path = tmp_path / "layers.csv"
    path.write_text(
        "name,unit weight,CR,RR,C_alpha_strain,OCR,cv (m2/yr)\n"
        "old,15,0.25,0.03,0.01,1.8,2\nyoung,15,0.25,0.03,0.01,1.1,2\n"
    )
    found = find_parameters([path], ISOTACHE)
    clay = Isotache(**found.materials["old"])
    assert (clay.CR, clay.RR, clay.C_alpha_strain, clay.e0, clay.Ki) == (0.25, 0.03, 0.01, None, None)
    assert clay.cv == pytest.approx(2 / 365.25, rel=1e-3)
    (warning,) = (warning for warning in found.warnings if "its age" in warning)
    assert warning.startswith(f"young: with this OCR its age is only {1.1**22:.3g} days")


def test_a_slope_of_void_ratio_is_not_passed_over_for_want_of_e0(tmp_path):
    path = tmp_path / "layers.csv"
    path.write_text("name,unit weight,CR,RR,C_alpha,OCR\nclay,15,0.25,0.03,0.03,1.8\n")
    with pytest.raises(InputError, match="give e0"):
        find_parameters([path], ISOTACHE)
