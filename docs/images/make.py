"""Draw the README's picture from cases/preload.toml: python docs/images/make.py"""

from pathlib import Path

import numpy as np

import softsettle as ss
from softsettle.plotting.contours import ColourScale, draw_contours
from softsettle.plotting.geometry import Triangles, top_nodes
from softsettle.plotting.style import BLUE, INK, RED, new_figure
from softsettle.results.fields import FIELDS, frame_on

HERE = Path(__file__).parent
DAY, EXAGGERATION, WIDTH_SHOWN = 300, 2, 36


def draw_section(axes, result):
    mesh, frame, field = result.mesh, frame_on(result, DAY), FIELDS["excess_pressure"]
    draw_contours(
        axes, Triangles.of(mesh), field, frame, ColourScale.of(result, field, [frame]), EXAGGERATION
    )
    moved = mesh.nodes + EXAGGERATION * frame.displacement
    axes.plot(*moved[mesh.cells[:, [0, 4, 1, 5, 2, 6, 3, 7, 0]]].T, "-", color=INK, lw=0.25, alpha=0.22)
    top = top_nodes(mesh, frame.active)
    x = np.linspace(*result.case.loads[0].x, 25)[1::2]
    y = np.interp(x, *moved[top].T)
    axes.vlines(x, y + 0.3, y + 1.8, color=RED, lw=1.2)
    axes.plot(x, y, ls="none", marker=7, ms=5, color=RED)
    axes.set(
        xlim=(0, WIDTH_SHOWN), ylim=(mesh.nodes[:, 1].min(), 2.2), xlabel="x (m)", ylabel="Elevation (m)"
    )
    axes.set_title(f"{field.label} on day {DAY}, movements x {EXAGGERATION}", loc="left", fontsize=10)
    axes.grid(False)


def draw_settlement(axes, result):
    days, settlement = result.history["day"], result.history["centre.settlement_m"]
    axes.semilogx(days[1:], settlement[1:], color=BLUE, lw=2)
    axes.plot(DAY, np.interp(DAY, days, settlement), "o", color=RED)
    axes.set(xlabel="Time (days)", xlim=(1, days[-1]), ylim=(1.08 * settlement.max(), 0))
    axes.set_title("Settlement of the centre (m)", loc="left", fontsize=10)


if __name__ == "__main__":
    case = ss.load_case(HERE.parents[1] / "cases" / "preload.toml")
    result = ss.run(case.replace(mesh={"refine": 2.5}))
    figure, (section, history) = new_figure(1, 2, width_ratios=(2.2, 1))
    figure.set_size_inches(10.5, 3.5)
    figure.get_layout_engine().set(wspace=0.04)
    draw_section(section, result)
    draw_settlement(history, result)
    figure.savefig(HERE / "preload.png", dpi=140, pil_kwargs={"optimize": True})
