"""`softsettle parameters`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from softsettle.cli.options import NoReport, Out, ProjectFile, project_in
from softsettle.cli.runner import Runner, page_by
from softsettle.cli.table_options import Height, measure, specimen_height
from softsettle.io.tables.account import account_lines
from softsettle.io.tables.options import TableOptions

if TYPE_CHECKING:
    from softsettle.site.parameters import Parameters

_SHOWN = 30
_MAIN_KEYS = "E lambda kappa CR RR C_alpha_strain M ocr sigma_p pop k cv su_ratio"


def parameters(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="Tables of layers, oedometer tests, cone tests or AGS4 files."
        ),
    ],
    out: Out = None,
    no_report: NoReport = False,
    lambda_from: Annotated[
        Literal["swelling", "karube"],
        typer.Option(help="The irreversibility: 1 - Cs/Cc (0.85 without Cs), or M/1.75 by Karube's rule."),
    ] = "swelling",
    m_from: Annotated[
        Literal["friction", "strength"],
        typer.Option(help="M: from the friction angle that PI suggests, or from qu and mu."),
    ] = "friction",
    water_depth: Annotated[
        str | None,
        typer.Option(metavar="LENGTH", help="Depth of the water below the ground, for the overburden."),
    ] = None,
    height: Height = None,
    e0: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="Initial void ratio of specimens that state none.")
    ] = None,
    model: Annotated[
        Literal["isotache", "sekiguchi-ohta"], typer.Option(help="The law for which clays are written.")
    ] = "isotache",
    project: ProjectFile = None,
    *,
    options: TableOptions,
) -> None:
    """Turn index tests, oedometer results and cone tests into materials, with the origin of every value."""
    from softsettle.io.files import write_summary, write_text
    from softsettle.io.tables.description import write_descriptions
    from softsettle.site.chart.derivation import Routes
    from softsettle.site.chart.materials_file import material_name, materials_text
    from softsettle.site.cone.ground_file import ground_text
    from softsettle.site.parameters import Settings, find_parameters

    settings = Settings(
        options,
        Routes(lambda_from, m_from, model),
        water_depth=measure("--water-depth", water_depth, "m", 0, 1000),
        height=specimen_height(height),
        e0=measure("--e0", e0, "", 0.1, 40),
    )
    heading = project_in(project)
    found = find_parameters(files, settings)
    title = files[0].name + (f" and {len(files) - 1} more" if files[1:] else "")

    def save(folder: Path) -> None:
        write_text(folder / "materials.toml", materials_text(found.derivations.values(), found.borehole_of))
        spreads = found.spreads
        for profile in found.profiles:
            write_text(folder / f"{material_name(profile.name)}.ground.toml", ground_text(profile, spreads))
        write_summary(folder, found.summary())
        write_descriptions(folder, found.columns)

    runner = Runner(files[0], out, no_report, inputs=files[1:])
    runner.finish(
        save=save,
        answer=[*_answer(found), *account_lines(found.columns)],
        warnings=found.warnings,
        report=page_by("softsettle.site.parameters_report:write_report", found, title=title, project=heading),
    )


def _answer(found: Parameters) -> Iterator[str]:
    from softsettle.site.chart.properties import shown

    yield found.headline
    holes = found.borehole_of
    for profile in found.profiles[:_SHOWN]:
        layers = ", ".join(f"{layer.soil} to {layer.bottom:g}" for layer in profile.layers)
        yield f"Depths in {profile.name} (m): {layers}"
        holes |= {layer.material: layer.material for layer in profile.layers}
    for name, derivation in list(found.derivations.items())[:_SHOWN]:
        if name in found.tests:
            results = found.oedometer_results(name)
            values = {
                key: results[key] for key in (("Cc", "Cs", "C_alpha") if results["e0"] else ("CR", "RR"))
            }
            values |= {"sigma_p": results["sigma_p_kPa"], "cv": results["cv_m2_per_day"]}
        else:
            values = {key: (derivation.material or {}).get(key) for key in _MAIN_KEYS.split()}
        if text := ", ".join(
            shown(key, float(f"{value:.3g}")) for key, value in values.items() if value is not None
        ):
            yield f"  {name}{f' ({holes[name]})' if holes.get(name, name) not in name else ''}: {text}"
    if len(found.derivations) > _SHOWN:
        yield f"  and {len(found.derivations) - _SHOWN} more"
