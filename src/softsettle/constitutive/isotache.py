"""Clay whose creep remembers its loading: the isotache law (Bjerrum 1967; den Haan 1996)."""

from __future__ import annotations

from softsettle.case.materials import Isotache
from softsettle.constitutive.sekiguchi_ohta import AnisotropicClayLaw


class IsotacheLaw(AnisotropicClayLaw):
    """Sekiguchi & Ohta's surface f and flow rule, with a plastic volume strain h that sums their history:

        exp(h/alpha) = 1 + (1/tau) integral of exp(f/alpha) dt

    In one dimension, with nu = K0/(1 + K0), that is NEN-Bjerrum in linear strain and a-b-c in natural strain.
    The law takes whichever strain it is handed; the solver hands it the kind that its material is given in.
    """

    def __init__(self, material: Isotache, regularisation: float) -> None:
        super().__init__(material, regularisation, tau=material.tau)
