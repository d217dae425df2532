"""The example evaluators, which need Python."""

import json
import sys

import pytest
from conftest import AEOLIA, REPOSITORY, rows, run

FOLDER = REPOSITORY / "examples/evaluators"


def test_the_beam_reaches_both_ends_of_its_known_front(tmp_path):
    offer = f"beam={sys.executable} {FOLDER / 'beam.py'}"
    run(AEOLIA, "run", FOLDER / "beam.toml", "--evaluator", offer, "--out", tmp_path)
    front = rows(tmp_path / "front.csv")
    # The lightest is the thinnest aluminium that sags 10 mm, and the stiffest is the most steel.
    lightest = 2700 * 0.01 * (4000 / (69e9 * 0.01 * 0.01)) ** (1 / 3)
    assert min(float(row["mass_kg"]) for row in front) == pytest.approx(lightest, rel=0.02)
    assert min(float(row["sag_mm"]) for row in front) == pytest.approx(0.4, rel=0.02)
    assert {row["material"] for row in rows(tmp_path / "variables.csv")} == {"steel", "aluminium"}


def test_pywake_scores_the_layouts(tmp_path):
    script = FOLDER / "pywake_model.py"
    offer = ["--evaluator", f"pywake={sys.executable} {script}"]
    flags = ["--generations", 3, "--out", tmp_path, "--json"]
    best = json.loads(run(AEOLIA, "run", FOLDER / "pywake.toml", *offer, *flags))["best"]
    layout = [[float(row["x"]), float(row["y"])] for row in rows(tmp_path / "best.csv")]
    request = {"parameters": {"direction_step": 10}, "candidates": [{"layout": layout}]}
    [direct] = json.loads(run(sys.executable, script, input=json.dumps(request)))["results"]
    assert best["pywake_gwh"] == direct["pywake_gwh"]
    assert best["pywake_gwh"] == pytest.approx(best["aep_gwh"], rel=0.05)
