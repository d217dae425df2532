"""`import aeolia`: studies, runs and results."""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading

import numpy as np
import pandas
import pytest
from conftest import AEOLIA, REPOSITORY, SMALL, local_results, results, run, wait_for
from conftest import aeolia as command

import aeolia

HORNS_REV = REPOSITORY / "examples/horns-rev.toml"
CHANGES = {"layout.turbines": 16, "islands.count": 4, "islands.interval": 2}
KEYS = {
    "site": {"polygons": np.array([[[0, 0], [1500, 0], [1500, 1500], [0, 1500]]])},
    "turbine": {
        "diameter": 80,
        "hub_height": 70,
        "file": REPOSITORY / "examples/data/vestas-v80.csv",
    },
    "wind": {
        "directions": np.arange(0, 360, 30),
        "speeds": [9.0],
        "probability": np.ones((12, 1)) / 12,
    },
    "wake.model": "gaussian",
    "layout": {"turbines": np.int64(6), "initial": None},
}


@pytest.fixture(scope="module")
def study():
    return aeolia.Study(HORNS_REV, set={"wake.model": "gaussian"})


def test_a_layout_is_scored_as_the_command_scores_it(study):
    wanted = command("evaluate", HORNS_REV, "--set=wake.model=gaussian", "--gradient")
    x, y = study.initial.T
    scored = study.evaluate(x, y)
    assert (scored["aep_gwh"], scored["feasible"]) == (wanted["aep_gwh"], True)
    turbines = pandas.DataFrame(scored["per_turbine"])
    assert turbines["aep_gwh"].tolist() == [own["aep_gwh"] for own in wanted["per_turbine"]]
    aep, dx, dy = study.aep_gradient(list(x), pandas.Series(y))
    assert [aep, study.aep(x, y)] == pytest.approx([wanted["aep_gwh"]] * 2, rel=1e-4)
    exact = np.array([own["aep_gradient"] for own in wanted["per_turbine"]])
    assert np.linalg.norm(np.c_[dx, dy] - exact) < 1e-3 * np.linalg.norm(exact)
    assert pickle.loads(pickle.dumps(study)).aep(x, y) == study.aep(x, y)


def test_many_layouts_are_scored_as_each_is_alone():
    study = aeolia.Study(KEYS)
    x, y = np.random.default_rng(1).uniform(0, 1500, (2, 4000, 6))
    assert study.aep(x, y)[::500].tolist() == [study.aep(x[n], y[n]) for n in range(0, 4000, 500)]
    y[3500, 2] = np.inf
    with pytest.raises(aeolia.InputError, match="row 3500: turbine 3"):
        study.aep(x, y)


@pytest.mark.parametrize(
    "x, y, message",
    [
        ([0, 1], [0], "shape"),
        ([], [], "empty"),
        (np.zeros((3, 0)), np.zeros((3, 0)), "empty|shape"),
        ([0, np.nan], [0, 1], "turbine 2"),
        ([0, 1e300], [0, 1], "within 1e8"),
        (np.zeros((1, 1, 1)), np.zeros((1, 1, 1)), "shape"),
        (1, 2, "shape"),
        (["a"], [0], "not arrays of numbers"),
        ([1j], [0], "complex"),
        ([[0], [0, 1]], [0, 1], "not arrays of numbers"),
    ],
)
def test_a_bad_layout_is_refused_by_every_method(study, x, y, message):
    for method in [study.aep, study.aep_gradient, study.evaluate]:
        with pytest.raises(aeolia.InputError, match=message):
            method(x, y)


def test_bad_input_has_the_commands_message(study, tmp_path):
    printed = subprocess.run([AEOLIA, "check", HORNS_REV, "--set=wake.modl=x"], capture_output=True)
    with pytest.raises(ValueError) as raised:
        aeolia.Study(HORNS_REV, set={"wake.modl": "x"})
    assert f"error: {raised.value}\n" == printed.stderr.decode()
    with pytest.raises(aeolia.InfeasibleError, match="do not fit"):
        aeolia.Study(KEYS, set={"layout.turbines": 900}).run(generations=1)
    for options in [
        {"time": "soon"},
        {"time": -1},
        {"generations": 0},
        {"threads": 1.5},
        {"evaluator": 3},
    ]:
        with pytest.raises(aeolia.InputError):
            study.run(**options)
    with pytest.raises(aeolia.InputError, match="`layout.initial` holds a set"):
        aeolia.Study(KEYS | {"layout": {"initial": {1}}})
    with pytest.raises(aeolia.InputError, match="no results"):
        aeolia.open(tmp_path)


def test_a_run_has_the_commands_bytes_here_and_on_a_cluster(tmp_path, start):
    wanted, study = local_results(tmp_path / "command", 5), aeolia.Study(HORNS_REV, set=CHANGES)
    result = study.run(generations=5)
    assert results(result.folder) == wanted
    assert pandas.DataFrame(result.front).equals(
        pandas.read_csv(result.folder / "front.csv", float_precision="round_trip").astype(
            dict(result.front.dtype.descr)
        )
    )
    assert study.evaluate(*result.best_layout.T)["aep_gwh"] == result.best["aep_gwh"]
    assert study.evaluate(*result.layout(2).T)["cable_m"] == result.front["cable_m"][1]
    assert result.history["generation"].tolist() == [2, 4, 5]
    assert "srcdoc=" in result._repr_html_() and len(result.plot().axes) == 3

    access, stop = tmp_path / "state/access.toml", threading.Event()
    start(AEOLIA, "coordinator", "--state=state")
    wait_for(access.exists)
    worker = threading.Thread(target=aeolia.work, args=[access], kwargs={"stop": stop})
    worker.start()
    try:
        study.run(generations=5, access=access, out=tmp_path / "cluster")
    finally:
        stop.set()
        worker.join()
    assert results(tmp_path / "cluster") == wanted
    assert aeolia.open(tmp_path / "command").best == result.best


def test_a_sweep_gives_each_case():
    sweep = aeolia.Study(KEYS | {"sweep": {"layout.turbines": [3, 5]}}).run(generations=1)
    assert sweep.cases["status"].tolist() == ["done", "done"]
    assert [len(case.best_layout) for case in sweep] == [3, 5] == sweep.cases["turbines"].tolist()


def test_a_case_whose_folder_was_left_out_says_how_to_get_it(tmp_path):
    study, out = tmp_path / "sweep.toml", tmp_path / "out"
    study.write_text(f"base = '{HORNS_REV}'\nsweep.seed = [1, 2]")
    command("run", study, *SMALL, "--generations=1", "--no-case-folders", "--out", out)
    with pytest.raises(aeolia.InputError, match="aeolia fetch --case 1"):
        list(aeolia.open(out))


def test_ctrl_c_gives_what_was_found_and_other_threads_run_meanwhile(tmp_path):
    # A job that a shell starts in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    has_results = threading.Event()

    def interrupt():
        has_results.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    study = aeolia.Study(HORNS_REV, set=CHANGES)
    result = study.run(
        time="4m", out=tmp_path, progress=lambda now: now["best"] and has_results.set()
    )
    assert result.summary["stop_reason"] == "interrupted" and len(result.front) > 0


def test_the_package_runs_the_command(tmp_path):
    arguments = ["run", HORNS_REV, *SMALL, "--generations=1", f"--out={tmp_path}", "--json"]
    assert json.loads(run(sys.executable, "-m", "aeolia", *arguments))["status"] == "done"
    assert subprocess.run([sys.executable, "-m", "aeolia", "check", "none.toml"]).returncode == 2


def test_the_example_notebook_runs():
    import nbclient
    import nbformat

    notebook = nbformat.read(REPOSITORY / "examples/horns-rev.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(REPOSITORY / "examples"), timeout=240)
    shown = {
        kind
        for cell in notebook.cells
        for own in cell.get("outputs", [])
        for kind in own.get("data", [])
    }
    assert {"text/html", "image/png"} <= shown
