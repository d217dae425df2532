"""Both batch scripts, on a real Slurm with a head node and three compute nodes."""

import contextlib
import os

import pytest
from conftest import (
    AEOLIA,
    REPOSITORY,
    SMALL,
    aeolia,
    generation,
    local_results,
    results,
    status_when,
    wait_for,
)
from hosts import network

SCRIPTS = REPOSITORY / "deploy/slurm"
STUDY = [SCRIPTS / "study.sbatch", REPOSITORY / "examples/horns-rev.toml", "far", *SMALL]
ACCESS = "far/state/access.toml"
ENDLESS = ["--generations", 10**6]


class Slurm:
    def __init__(self, stack, folder):
        self.head, *nodes = network(stack, folder, ["head", "n1", "n2", "n3"])
        self.nodes, self.run = {node.name: node for node in nodes}, self.head.run
        key, munge = folder / "munge.key", folder / "munge.socket"
        key.write_bytes(os.urandom(128))
        key.chmod(0o600)
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ["key", "pid", "seed", "log"]]
        self.head.start("munged", "--foreground", "--force", f"--socket={munge}", *files)
        wait_for(munge.exists)
        (folder / "slurm.conf").write_text(f"""
            ClusterName=test
            SlurmctldHost=head
            AuthInfo=socket={munge},cred_expire=5
            SlurmUser=root
            StateSaveLocation={folder}/saved
            SlurmdSpoolDir={folder}/spool-%n
            SlurmctldPidFile={folder}/slurmctld.pid
            SlurmdPidFile={folder}/slurmd-%n.pid
            SlurmdTimeout=15
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            SchedulerParameters=sched_interval=1,batch_sched_delay=0
            SlurmdParameters=config_overrides
            NodeName=n[1-3] CPUs=3
            PartitionName=all Nodes=n[1-3] Default=YES
        """)
        self.head.start("slurmctld", "-D")
        for node in nodes:
            node.start("slurmd", "-D")
        wait_for(lambda: self.head.answers("sinfo", "-ho%t") == "idle\n")

    def submit(self, *arguments):
        return self.run("sbatch", "--parsable", *arguments).strip()

    def status_when(self, holds):
        return status_when(holds, *self.head.enter, AEOLIA, "status", "--access", ACCESS)

    def wait_until(self, job, state):
        wait_for(lambda: self.run("squeue", "-ho%t", "-j", job).strip() == state)

    def ended(self, job):
        """The job's record and its log."""
        self.wait_until(job, "")
        log = self.head.folder / f"slurm-{job}.out"
        return self.run("scontrol", "show", "job", job), log.read_text()


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    monkeypatch.setenv("SLURM_CONF", str(tmp_path / "slurm.conf"))
    monkeypatch.setenv("AEOLIA", str(AEOLIA))
    with contextlib.ExitStack() as stack:
        yield Slurm(stack, tmp_path)
    for log in tmp_path.glob("slurm-*.out"):
        print(log.read_text())


def test_a_good_job_ends_cleanly_and_extra_workers_give_up_theirs(slurm, tmp_path, monkeypatch):
    monkeypatch.setenv("AEOLIA_IDLE_TIMEOUT", "3s")
    job = slurm.submit("--nodes=2", "--cpus-per-task=3", *STUDY, "--generations", 200)
    slurm.status_when(lambda status: generation(status) > 0)
    extra = slurm.submit(SCRIPTS / "workers.sbatch", ACCESS)
    status = slurm.status_when(lambda status: len(status["workers"]) == 3)
    assert sorted(worker["threads"] for worker in status["workers"]) == [1, 3, 3]
    for record, log in map(slurm.ended, [job, extra]):
        assert "JobState=COMPLETED" in record
        assert not any(word in log for word in ["CANCELLED", "Killed", "error"])
    assert results(tmp_path / "far") == local_results(tmp_path / "near", 200)


def test_a_job_outlives_a_node_and_leaves_its_results_at_the_time_limit(slurm, tmp_path):
    job = slurm.submit("--nodelist=n1,n2", "--time=1", *STUDY, *ENDLESS)
    slurm.status_when(lambda status: generation(status) >= 4 and len(status["workers"]) == 2)
    slurm.nodes["n2"].power_off()
    wait_for(lambda: slurm.run("sinfo", "-ho%t", "-n", "n2").startswith("down"))
    before = generation(slurm.status_when(lambda status: len(status["workers"]) == 1))
    seen = generation(slurm.status_when(lambda status: generation(status) >= before + 6))

    record, _ = slurm.ended(job)
    assert "JobState=TIMEOUT" in record and "Restarts=0" in record
    state = tmp_path / "far/state"
    reached = generation(aeolia("status", "--state", state))
    assert reached >= seen, "the workers did not hand back their islands"
    assert results(tmp_path / "far") == local_results(tmp_path / "near", reached)
    assert aeolia("pick", state) == aeolia("pick", tmp_path / "near")


def test_a_requeued_job_with_pre_empted_workers_changes_no_byte(slurm, tmp_path):
    job = slurm.submit("--nodelist=n1", *STUDY, *ENDLESS)
    slurm.status_when(lambda status: generation(status) >= 4)
    extra = slurm.submit("--nodelist=n2", SCRIPTS / "workers.sbatch", ACCESS)
    slurm.status_when(lambda status: sum(w["tasks_done"] > 0 for w in status["workers"]) == 2)

    slurm.run("scontrol", "requeue", job)
    slurm.wait_until(job, "PD")
    slurm.run("scontrol", "update", f"JobId={job}", "ReqNodeList=n3")
    # Slurm restarts it once its old credential has expired, and would kill it if it came sooner.
    slurm.wait_until(job, "R")
    slurm.status_when(lambda status: len(status["workers"]) == 2)
    slurm.run("scancel", extra)
    status = slurm.status_when(lambda status: len(status["workers"]) == 1)
    assert status["totals"]["workers_lost"] == 0
    slurm.status_when(lambda later: generation(later) >= generation(status) + 6)

    slurm.run(AEOLIA, "cancel", "--access", ACCESS)
    assert "Restarts=1" in slurm.ended(job)[0]
    reached = generation(aeolia("status", "--state", tmp_path / "far/state"))
    assert results(tmp_path / "far") == local_results(tmp_path / "near", reached)


def test_a_bad_study_fails_its_job(slurm):
    record, log = slurm.ended(slurm.submit(SCRIPTS / "study.sbatch", "missing.toml", "out"))
    assert "ExitCode=2:0" in record and "missing.toml" in log
