"""The modules that hold checks, in the order of the page. A module's docstring heads its table."""

from verification import (
    answers,
    axial,
    bridge,
    consolidation,
    creep,
    embankments,
    fit,
    ground,
    meshes,
    parameters,
    pile_group,
    reinforcement,
    slip,
    soil_laws,
    structure,
    tower,
)

TOPICS = [
    soil_laws,
    consolidation,
    ground,
    embankments,
    axial,
    creep,
    meshes,
    structure,
    answers,
    parameters,
    fit,
    pile_group,
    tower,
    bridge,
    slip,
    reinforcement,
]
