"""The manifests: on a real API server, and their command lines as local processes."""

import contextlib
import json
import re
import socket
import subprocess
import urllib.request

import yaml
from conftest import AEOLIA, REPOSITORY, run, status_when, wait_for
from control_plane import ControlPlane
from hosts import network

FOLDER = REPOSITORY / "deploy/kubernetes"
KUSTOMIZATION = yaml.safe_load((FOLDER / "kustomization.yaml").read_text())
MANIFESTS = [FOLDER / name for name in KUSTOMIZATION["resources"]]


def container(kind):
    documents = [d for path in MANIFESTS for d in yaml.safe_load_all(path.read_text())]
    [document] = [document for document in documents if document["kind"] == kind]
    return document["spec"]["template"]["spec"]["containers"][0]


def test_the_restricted_level_admits_every_pod_with_and_without_a_standby(tmp_path):
    with contextlib.ExitStack() as stack:
        cluster = ControlPlane(*network(stack, tmp_path, ["node"]))
        unrestricted = cluster.command("run", "plain", "--image=aeolia")
        refusal = subprocess.run([*cluster.host.enter, *unrestricted], capture_output=True)
        assert b"violates PodSecurity" in refusal.stderr

        cluster.apply()
        wait_for(lambda: len(cluster.get("pods")) == 3)
        assert list(cluster.get("persistentvolumeclaims")) == ["state-aeolia-0"]

        cluster.kubectl("delete", "statefulset", "aeolia", "--cascade=foreground")
        cluster.apply(components=["standby"])
        pod = wait_for(lambda: cluster.get("pods").get("aeolia-0"))["spec"]
        assert "--standby" in pod["containers"][0]["args"]
        assert {"claimName": "aeolia-state"} in [
            v.get("persistentVolumeClaim") for v in pod["volumes"]
        ]


def test_the_command_lines_work_with_the_files_of_the_secret(tmp_path, start):
    with socket.create_server(("127.0.0.1", 0)) as a, socket.create_server(("127.0.0.1", 0)) as b:
        addresses = {"7100": f"127.0.0.1:{a.getsockname()[1]}"}
        addresses["7101"] = f"127.0.0.1:{b.getsockname()[1]}"

    def local(arguments):
        arguments = [word.replace("=/", "=") for word in arguments]
        return [re.sub(r"[\w.]+:(710\d)", lambda m: addresses[m[1]], word) for word in arguments]

    prepare = ["coordinator", "--prepare", "--state=credentials", "--advertise=aeolia:7100"]
    run(AEOLIA, *local(prepare), cwd=tmp_path)
    assert all((tmp_path / name).exists() for name in KUSTOMIZATION["secretGenerator"][0]["files"])
    coordinator = start(AEOLIA, *local(container("StatefulSet")["args"]), stderr=subprocess.PIPE)
    start(AEOLIA, *local(container("Deployment")["args"]))
    access = tmp_path / "credentials/access.toml"
    status_when(lambda status: status["workers"], AEOLIA, "status", "--access", access)

    probe = container("StatefulSet")["livenessProbe"]["httpGet"]["path"]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert direct.open(f"http://{addresses['7101']}{probe}").status == 200
    assert json.loads(coordinator.stderr.readline())["level"] == "INFO"
