"""The timed OpenSees process: model.json in, readings.json out."""

import json
import math
from pathlib import Path

from openseespy import opensees

model = json.loads(Path("model.json").read_text())
for command, *arguments in model["commands"]:
    getattr(opensees, command)(*arguments)

readings, factorised_for = [], 0.0
for step in model["steps"]:
    if not math.isclose(step, factorised_for):  # equal steps share their factors
        opensees.algorithm("Linear", "-factorOnce")
        factorised_for = step
    if opensees.analyze(1, step) != 0:
        raise SystemExit(f"step {len(readings) + 1} failed")
    # The pressure is the rate of a corner's third unknown.
    readings.append((-opensees.nodeDisp(model["plate"], 2), opensees.nodeVel(model["piezometer"], 3)))

    # With gamma = beta = 1, Newmark's rule differs from backward Euler only by the carried acceleration.
    for node in opensees.getNodeTags():
        for direction in (1, 2):
            opensees.setNodeAccel(node, direction, 0.0, "-commit")
    opensees.integrator("Newmark", 1.0, 1.0)
Path("readings.json").write_text(json.dumps(readings))
