"""What a kind of work asks of the mesh. A work states this in its `meshing.py`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from softsettle.arrays import Flags, Floats, Ints
from softsettle.case.model import Case
from softsettle.case.section import Section
from softsettle.mesh.features import Features
from softsettle.mesh.mesh import Mesh, Region
from softsettle.mesh.outline import Lines
from softsettle.mesh.spacing import ANY_SIZE
from softsettle.wording.cautions import Caution

Stretch = tuple[float, float]
"""A left and a right x, m."""
SizeAt = tuple[float, float]
"""An x or an elevation, and the largest size of an element there, m."""


@dataclass
class Refinement:
    """The sizes, m, that the works together ask of the default mesh."""

    columns: list[SizeAt] = field(default_factory=list)
    """Widths that also set how fine the columns are far from any work."""
    local_columns: list[SizeAt] = field(default_factory=list)
    """Widths that are needed only near their x."""
    load_edges: list[SizeAt] = field(default_factory=list)
    """As `columns`; the rows at the top of the ground follow them too."""
    feet: list[SizeAt] = field(default_factory=list)
    toes: list[SizeAt] = field(default_factory=list)
    """As `local_columns`, at the foot of a vertical face and the toe of a slope. Rows follow them too."""
    widest: list[tuple[Stretch, float]] = field(default_factory=list)
    rows: list[SizeAt] = field(default_factory=list)
    """Heights beside a level."""
    tallest: float = ANY_SIZE
    tallest_consolidating: float = ANY_SIZE
    throughout: bool = False
    """Whether a mesh of few elements is to be finer everywhere."""


class MeshNeeds:
    """What all the works of one kind in a case ask of the mesh. By default they ask nothing."""

    def __init__(self, case: Case) -> None:
        self.case = case

    def section(self, section: Section) -> Section:
        """The bodies to be meshed, given those of the case."""
        return section

    def region(self, region: Region) -> Region:
        """What the elements of one of those bodies are to the solver."""
        return region

    def lines(self) -> Lines:
        """The lines that the sides of elements must follow."""
        return Lines()

    def refine(self, features: Features, asked: Refinement) -> None:
        """Add to the sizes that are `asked` of the default mesh."""

    def faults(self, mesh: Mesh) -> Iterable[str]:
        """Why the works cannot be analysed on a mesh, whether ours or from a file."""
        return ()

    def warnings(self, mesh: Mesh) -> Iterable[Caution]:
        """Where a mesh, whether ours or from a file, is a poor picture of the works."""
        return ()

    def completed(self, mesh: Mesh) -> Mesh:
        """A sound mesh, with any elements added whose size only the analysis can find."""
        return mesh

    def gmsh_groups(self) -> dict[str, str]:
        """The surface group of a Gmsh file that holds the soil which each work places, by the work's key."""
        return {}

    def gmsh_placed(self, in_group: dict[str, Flags], cells: Floats) -> Iterable[tuple[Region, Flags]]:
        """The regions of those groups, with their cells. `cells` holds the x and y of each cell's corners."""
        return ()

    def gmsh_removed(
        self, regions: list[Region], region_of_cell: Ints, cells: Floats
    ) -> tuple[list[Region], Ints]:
        """The regions of a Gmsh mesh, with the parts that the works remove split off."""
        return regions, region_of_cell

    def gmsh_faults(self, mesh: Mesh) -> Iterable[str]:
        """Faults that the checks of the case could not find, since a Gmsh file gives the geometry."""
        return ()

    def gmsh_warnings(self, mesh: Mesh) -> Iterable[Caution]:
        """Warnings that the checks of the case could not find, since a Gmsh file gives the geometry."""
        return ()
