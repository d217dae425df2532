"""The Dockerfile and the Compose file, on a real engine, with a partition and two crashes."""

import os
import re
import shutil
import subprocess
import uuid
from pathlib import Path

import pytest
from conftest import (
    AEOLIA,
    REPOSITORY,
    SMALL,
    generation,
    local_results,
    results,
    run,
    status_when,
)


def import_image(root, name, programs):
    """An image of this machine's programs and their libraries, so that nothing is pulled."""
    files = {target: Path(source) for target, source in programs.items()}
    for source in [AEOLIA, *programs.values()]:
        files |= {path: Path(path) for path in re.findall(r"(/\S+) \(0x", run("ldd", source))}
    for target, source in files.items():
        (root / target[1:]).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, root / target[1:])
    run("docker", "import", shutil.make_archive(root, "tar", root), name)


@pytest.fixture
def compose(tmp_path, monkeypatch):
    name = f"aeolia-test-{uuid.uuid4().hex[:8]}"
    images = {"AEOLIA_IMAGE": name, "BUILD_IMAGE": f"{name}-build", "BASE_IMAGE": f"{name}-base"}
    for variable, image in images.items():
        monkeypatch.setenv(variable, image)
    tools = {"/bin/sh": "/bin/sh", "/bin/mkdir": "/bin/mkdir", "/usr/local/bin/aeolia": AEOLIA}
    program = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]
    command = [*program, "-p", name, "-f", REPOSITORY / "deploy/docker/compose.yaml"]
    try:
        import_image(tmp_path / "build", images["BUILD_IMAGE"], tools)
        import_image(tmp_path / "base", images["BASE_IMAGE"], {})
        run(*command, "build")
        yield command
    finally:
        subprocess.run([*command, "logs", "--no-color"])
        subprocess.run([*command, "down", "--volumes", "--timeout", "2"])
        subprocess.run(["docker", "rmi", *images.values()])


def test_a_partition_a_kill_and_a_restart_change_no_byte(compose, tmp_path):
    run(*compose, "up", "--detach", "--scale", "worker=3")
    coordinator = run(*compose, "ps", "-q", "coordinator").strip()
    cut, killed, _ = run(*compose, "ps", "-q", "worker").split()
    network = f"{os.environ['AEOLIA_IMAGE']}_default"
    aeolia = ["docker", "exec", coordinator, "aeolia"]
    assert run("docker", "inspect", "-f", "{{.Config.User}}", cut).strip() == "10001:10001"

    def when(workers, reached):
        def holds(status):
            return len(status["workers"]) == workers and generation(status) >= reached

        return status_when(holds, *aeolia, "status")

    # The run has no end in reach, so that every fault strikes while it is going.
    when(3, 0)
    run(*aeolia, "submit", "/studies/horns-rev.toml", *SMALL, "--generations", 10**6)
    when(3, 4)
    run("docker", "network", "disconnect", network, cut)
    status = when(2, 4)
    assert status["totals"]["workers_lost"] == 1
    when(2, generation(status) + 6)
    run("docker", "network", "connect", network, cut)
    status = when(3, 0)
    run("docker", "kill", killed)
    status = when(2, generation(status) + 6)
    run("docker", "kill", coordinator)
    run("docker", "start", coordinator)
    when(2, generation(status) + 6)

    run(*aeolia, "cancel", "1")
    reached = generation(when(2, 0))
    run(*aeolia, "fetch", "--out", "/state/out")
    run("docker", "cp", f"{coordinator}:/state/out", tmp_path / "far")
    assert results(tmp_path / "far") == local_results(tmp_path / "near", reached)
