"""The validated, immutable description of a job. Each class is a table of the case file."""

from softsettle.case.answers import Answers
from softsettle.case.building import Beam, Building
from softsettle.case.design import Design, Limits, Prices
from softsettle.case.fit import Fit
from softsettle.case.ground import Drains, Excavation, Fill, Ground, Layer, Load
from softsettle.case.materials import CamClay, Elastic, Isotache, MohrCoulomb, SekiguchiOhta
from softsettle.case.model import Analysis, Case, Gauge, Meshing, Time
from softsettle.case.piles import PileRow, Piles
from softsettle.case.stability import Stability

__all__ = [
    "Analysis",
    "Answers",
    "Beam",
    "Building",
    "CamClay",
    "Case",
    "Design",
    "Drains",
    "Elastic",
    "Excavation",
    "Fill",
    "Fit",
    "Gauge",
    "Ground",
    "Isotache",
    "Layer",
    "Limits",
    "Load",
    "Meshing",
    "MohrCoulomb",
    "PileRow",
    "Piles",
    "Prices",
    "SekiguchiOhta",
    "Stability",
    "Time",
]
