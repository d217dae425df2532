"""Both batch scripts, on a real Slurm of one node that listens on loopback."""

import os
import socket
import subprocess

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
    wait_for,
)

SCRIPTS = REPOSITORY / "deploy/slurm"
GENERATIONS = 400


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@pytest.fixture
def slurm(tmp_path, start, monkeypatch):
    key, munge = tmp_path / "munge.key", tmp_path / "munge.socket"
    key.write_bytes(os.urandom(128))
    key.chmod(0o600)
    files = [f"--{kind}-file={tmp_path}/munge.{kind}" for kind in ["key", "pid", "seed", "log"]]
    start("munged", "--foreground", "--force", f"--socket={munge}", *files)
    wait_for(munge.exists)
    (tmp_path / "slurm.conf").write_text(f"""
        ClusterName=test
        SlurmctldHost=localhost(127.0.0.1)
        SlurmctldPort={free_port()}
        SlurmdPort={free_port()}
        CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
        AuthInfo=socket={munge},cred_expire=5
        SlurmUser=root
        StateSaveLocation={tmp_path}/saved
        SlurmdSpoolDir={tmp_path}/spool
        SlurmctldPidFile={tmp_path}/slurmctld.pid
        SlurmdPidFile={tmp_path}/slurmd.pid
        ProctrackType=proctrack/linuxproc
        TaskPlugin=task/none
        MpiDefault=none
        SelectType=select/cons_tres
        SelectTypeParameters=CR_CPU
        SchedulerParameters=sched_interval=1,batch_sched_delay=0
        SlurmdParameters=config_overrides
        NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2
        PartitionName=all Nodes=node Default=YES
    """)
    monkeypatch.setenv("SLURM_CONF", str(tmp_path / "slurm.conf"))
    monkeypatch.setenv("AEOLIA", str(AEOLIA))
    monkeypatch.setenv("AEOLIA_LISTEN", "127.0.0.1:0")
    monkeypatch.chdir(tmp_path)
    start("slurmctld", "-D")
    start("slurmd", "-D", "-N", "node")
    wait_for(lambda: b"idle\n" == subprocess.run(["sinfo", "-ho%t"], capture_output=True).stdout)
    yield
    run("scancel", "--partition=all")
    wait_for(lambda: not run("squeue", "-h"))
    for log in tmp_path.glob("slurm-*.out"):
        print(log.read_text())


def test_a_requeued_job_with_pre_empted_workers_changes_no_byte(slurm, tmp_path):
    study, access = REPOSITORY / "examples/horns-rev.toml", tmp_path / "far/state/access.toml"
    status = [AEOLIA, "status", "--access", access]
    flags = [*SMALL, "--generations", GENERATIONS]
    job = run("sbatch", "--parsable", SCRIPTS / "study.sbatch", study, "far", *flags).strip()
    status_when(lambda status: generation(status) >= 4, *status)
    extra = run("sbatch", "--parsable", SCRIPTS / "workers.sbatch", access).strip()
    status_when(lambda status: sum(w["tasks_done"] > 0 for w in status["workers"]) == 2, *status)

    run("scontrol", "requeue", job)
    wait_for(lambda: run("squeue", "-ho%t", "-j", job).strip() == "PD")
    assert not (tmp_path / "far/best.csv").exists(), "it ended before the requeue"
    # Slurm restarts it once its old credential has expired, and would kill it if it came sooner.
    wait_for(lambda: run("squeue", "-ho%t", "-j", job).strip() == "R")
    status_when(lambda status: len(status["workers"]) == 2, *status)
    run("scancel", extra)

    wait_for(lambda: not run("squeue", "-h"))
    record = run("scontrol", "show", "job", job)
    assert "JobState=COMPLETED" in record and "Restarts=1" in record
    assert results(tmp_path / "far") == local_results(tmp_path / "near", GENERATIONS)


def test_a_bad_study_fails_its_job(slurm, tmp_path):
    job = run("sbatch", "--parsable", SCRIPTS / "study.sbatch", "missing.toml", "out").strip()
    wait_for(lambda: not run("squeue", "-h"))
    assert "ExitCode=2:0" in run("scontrol", "show", "job", job)
    assert "missing.toml" in (tmp_path / f"slurm-{job}.out").read_text()
