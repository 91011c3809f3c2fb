"""The timed Kratos process: project.json and plan.json in, readings.json out."""

import json
from pathlib import Path

import KratosMultiphysics as Kratos
from KratosMultiphysics.GeoMechanicsApplication.geomechanics_analysis import GeoMechanicsAnalysis


class PlannedAnalysis(GeoMechanicsAnalysis):
    """Reads the gauges after each step, and takes the next step's length from the plan."""

    def __init__(self, project, plan):
        super().__init__(Kratos.Model(), Kratos.Parameters(project))
        self.plan, self.readings = plan, []

    def OutputSolutionStep(self):
        plate, piezometer = (self.model["ground"].GetNode(self.plan[key]) for key in ("plate", "piezometer"))
        heave = plate.GetSolutionStepValue(Kratos.DISPLACEMENT_Y)
        suction = piezometer.GetSolutionStepValue(Kratos.WATER_PRESSURE)
        self.readings.append((-heave, -suction))
        if steps_left := self.plan["steps"][len(self.readings) :]:
            self.delta_time = steps_left[0]


Kratos.Logger.GetDefaultOutput().SetSeverity(Kratos.Logger.Severity.WARNING)
analysis = PlannedAnalysis(Path("project.json").read_text(), json.loads(Path("plan.json").read_text()))
analysis.Run()
Path("readings.json").write_text(json.dumps(analysis.readings))
