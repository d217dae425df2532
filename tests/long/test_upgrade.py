"""The previous release, built from its commit, beside this one."""

import subprocess

import pytest
from conftest import AEOLIA, REPOSITORY, aeolia, generation, results, run, status_when

PREVIOUS = "5f5176f"
ACCESS = ["--access", "state/access.toml"]
STUDY = REPOSITORY / "tests/stores/1/study.toml"


@pytest.fixture(scope="module")
def previous():
    folder = REPOSITORY / "target/previous"
    folder.mkdir(exist_ok=True)
    run("git", "archive", "--output", folder / "source.tar", PREVIOUS, cwd=REPOSITORY)
    run("tar", "-xf", "source.tar", cwd=folder)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=folder, check=True)
    return folder / "target/release/aeolia"


def test_an_upgrade_in_the_middle_of_a_run_loses_nothing(previous, start, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sweep.toml").write_text(f"base = '{STUDY}'\nsweep.seed = [1, 2, 3]\n")
    coordinator = start(previous, "coordinator", "--state", "state")
    worker = start(previous, "worker", *ACCESS, "--threads=1", stderr=subprocess.PIPE, text=True)
    status_when(lambda status: status["workers"], previous, "status", *ACCESS)
    # That release can leave a sweep waiting behind an endless run, so the run is extended last.
    run(previous, "submit", STUDY, "--generations=6", *ACCESS)
    run(previous, "submit", "sweep.toml", "--generations=6", "--out=before", *ACCESS)
    run(previous, "submit", STUDY, "--generations", 10**9, *ACCESS)
    seen = generation(status_when(lambda s: generation(s) > 100, previous, "status", *ACCESS))
    coordinator.terminate()
    assert coordinator.wait() == 0

    start(AEOLIA, "coordinator", "--state", "state")
    refusal = worker.communicate(timeout=60)[1].split("error")[-1]
    print(refusal)
    versions = [run(program, "--version").split()[1] for program in [previous, AEOLIA]]
    assert worker.returncode == 1 and all(version in refusal for version in versions)
    # The previous release is still served as a client.
    assert generation(status_when(generation, previous, "status", *ACCESS)) >= seen
    run(AEOLIA, "fetch", "2", "--out=after", *ACCESS)
    for case in ["cases/1", "cases/2", "cases/3"]:
        for name in ["layouts.csv", "history.csv"]:
            assert (tmp_path / "after" / case / name).read_bytes() == (
                tmp_path / "before" / case / name
            ).read_bytes()

    start(AEOLIA, "worker", *ACCESS, "--threads=1")
    status_when(lambda status: generation(status) > 2 * seen, AEOLIA, "status", *ACCESS)
    run(previous, "cancel", "1", *ACCESS)
    run(previous, "fetch", "1", "--out=far", *ACCESS)
    reached = generation(aeolia("status", *ACCESS))
    assert len(results(tmp_path / "far")["history.csv"].splitlines()) > 50
    assert (
        aeolia("submit", STUDY, "--generations", reached + 10, "--out=far", *ACCESS)["generations"]
        == reached + 10
    )
