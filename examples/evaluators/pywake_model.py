"""PyWake's Zong and Porté-Agel model as the objective. Needs `pip install py_wake`."""

import json
import sys

import numpy as np
from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site
from py_wake.literature.gaussian_models import Zong_PorteAgel_2020

model = Zong_PorteAgel_2020(Hornsrev1Site(), V80())

for line in sys.stdin:
    request, results = json.loads(line), []
    directions = np.arange(0, 360, request["parameters"]["direction_step"])
    for candidate in request["candidates"]:
        x, y = np.transpose(candidate["layout"])
        results.append({"pywake_gwh": float(model.aep(x, y, wd=directions))})
    print(json.dumps({"results": results}), flush=True)
