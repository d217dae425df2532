"""A cantilever's mass and deflection, in plain Python."""

import json
import sys

for line in sys.stdin:
    request, results = json.loads(line), []
    for candidate in request["candidates"]:
        v, load = candidate["variables"], request["parameters"]["load_n"]
        density, stiffness = {"steel": (7850, 200e9), "aluminium": (2700, 69e9)}[v["material"]]
        sag = 4 * load / (stiffness * v["width"] * v["height"] ** 3)
        results.append({"mass_kg": density * v["width"] * v["height"], "sag_mm": 1000 * sag})
    print(json.dumps({"results": results}), flush=True)
