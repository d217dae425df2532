"""The image, compiled by its Dockerfile, in the pods of the manifests on a real kubelet."""

import contextlib
import json
import shutil
import time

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
from control_plane import ControlPlane
from hosts import network
from images import compiled_image, import_folder
from node import add_volume, start_node

SUBMIT = ["submit", REPOSITORY / "examples/horns-rev.toml", *SMALL, "--generations", 10**6]
# The pods must fit a node of two cores.
PATCHES = [
    {
        "target": {"kind": kind},
        "patch": json.dumps(
            [
                {
                    "op": "add",
                    "path": "/spec/template/spec/containers/0/resources",
                    "value": resources,
                }
            ]
        ),
    }
    for kind, resources in [("StatefulSet", {}), ("Deployment", {"limits": {"cpu": "500m"}})]
]


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        yield compiled_image(stack, tmp_path_factory.mktemp("image"))


class Deployment:
    def __init__(self, stack, folder, image, mode, components):
        (folder / "pause").mkdir()
        shutil.copy(shutil.which("busybox"), folder / "pause")
        sleep = '--change=ENTRYPOINT ["/busybox", "sleep", "1000000"]'
        import_folder(stack, folder / "pause", pause := f"{image}-{mode.lower()}:1", sleep)
        run("docker", "tag", image, f"{image}:1")
        stack.callback(run, "docker", "rmi", f"{image}:1")

        self.cluster = ControlPlane(*network(stack, folder, ["node"]))
        self.host, self.kubectl = self.cluster.host, self.cluster.kubectl
        start_node(self.cluster, [f"{image}:1"], pause)
        add_volume(self.cluster, mode)
        images = [{"name": "aeolia", "newName": image, "newTag": "1"}]
        manifests = self.cluster.apply(images=images, patches=PATCHES, components=components)
        self.kubectl("rollout", "status", "--timeout=240s", "statefulset/aeolia")
        self.access = manifests / "credentials/access.toml"
        # The node finds the coordinators by name, as a pod does.
        (folder / "resolv.conf").write_text(
            f"nameserver {self.host.address}\nsearch default.svc.cluster.local\n"
        )
        self.host.run("mount", "--bind", "resolv.conf", "/etc/resolv.conf")

    def aeolia(self, *arguments):
        return self.host.run(AEOLIA, *arguments, "--access", self.access)

    def advance(self, workers):
        """Waits until that many workers have taken the run further."""
        ask = [*self.host.enter, AEOLIA, "status", "--access", self.access]
        start = generation(status_when(lambda status: len(status["workers"]) == workers, *ask))
        return status_when(lambda status: generation(status) >= start + 6, *ask)

    def signal(self, pod, signal):
        [status] = self.cluster.get("pods")[pod]["status"]["containerStatuses"]
        task = status["containerID"].removeprefix("containerd://")
        self.host.run("ctr", "--namespace=k8s.io", "tasks", "kill", f"--signal={signal}", task)

    def seconds_to_take_over(self, pod, signal, standby):
        wait_for(lambda: "standing by" in self.host.answers(*self.cluster.command("logs", standby)))
        self.signal(pod, signal)
        started = time.monotonic()
        wait_for(lambda: "is serving" in self.kubectl("logs", standby))
        return time.monotonic() - started

    def assert_undisturbed(self):
        folder = self.host.folder
        self.aeolia("cancel")
        reached = generation(json.loads(self.aeolia("status", "--json")))
        self.aeolia("fetch", "--out", "far")
        assert results(folder / "far") == local_results(folder / "near", reached)


def test_deleted_pods_change_no_byte(image, tmp_path):
    with contextlib.ExitStack() as stack:
        pods = Deployment(stack, tmp_path, image, "ReadWriteOnce", [])
        pods.aeolia(*SUBMIT)
        assert [worker["threads"] for worker in pods.advance(2)["workers"]] == [1, 1]
        pods.kubectl("scale", "deployment", "aeolia-worker", "--replicas=1")
        assert pods.advance(1)["totals"]["workers_lost"] == 0
        pods.kubectl("delete", "pod", "aeolia-0")
        pods.advance(1)

        pods.host.start(*pods.cluster.command("port-forward", "aeolia-0", "7100"))
        local = tmp_path / "local.toml"
        local.write_text(pods.access.read_text().replace("aeolia:7100", "127.0.0.1:7100"))
        status_when(generation, *pods.host.enter, AEOLIA, "status", "--access", local)
        pods.assert_undisturbed()


def test_a_standby_takes_over_from_a_killed_and_from_a_frozen_primary(image, tmp_path):
    with contextlib.ExitStack() as stack:
        pods = Deployment(stack, tmp_path, image, "ReadWriteMany", ["standby"])
        pods.aeolia(*SUBMIT)
        pods.advance(2)
        for primary, signal, standby in [("0", "KILL", "1"), ("1", "STOP", "0")]:
            seconds = pods.seconds_to_take_over(f"aeolia-{primary}", signal, f"aeolia-{standby}")
            print(f"After SIG{signal}, the standby served in {seconds:.1f} s")
            pods.advance(2)
        pods.assert_undisturbed()
