"""A kubelet, with its own containerd, pod network and DNS, on the host of a control plane."""

import json
import shutil

from conftest import run, wait_for

PODS = "10.79.0.0/24"
# The kubelet sets these for the whole machine unless it finds them so. It is shown copies.
KERNEL = {
    "vm/overcommit_memory": 1,
    "vm/panic_on_oom": 0,
    "kernel/panic": 10,
    "kernel/panic_on_oops": 1,
    "kernel/keys/root_maxkeys": 1_000_000,
    "kernel/keys/root_maxbytes": 25_000_000,
}


def start_node(cluster, images, pause):
    """Joins the cluster, with these images from Docker. Each pod's sandbox runs `pause`."""
    host, folder = cluster.host, cluster.host.folder
    for path in ["/run", "/var/lib", "/var/log"]:
        host.run("mount", "-t", "tmpfs", "tmpfs", path)
    host.run("mount", "--make-rshared", "/")
    for key, value in KERNEL.items():
        (copy := folder / key.replace("/", ".")).write_text(f"{value}\n")
        host.run("mount", "--bind", copy, f"/proc/sys/{key}")

    bridge = {
        "type": "bridge",
        "isDefaultGateway": True,
        "ipam": {"type": "host-local", "subnet": PODS},
    }
    (folder / "cni").mkdir()
    (folder / "cni/pods.conflist").write_text(
        json.dumps({"cniVersion": "1.0.0", "name": "pods", "plugins": [bridge]})
    )
    (folder / "containerd.toml").write_text(f"""
        version = 2
        disabled_plugins = ["io.containerd.internal.v1.opt"]
        [plugins."io.containerd.grpc.v1.cri"]
        sandbox_image = "{pause}"
        restrict_oom_score_adj = true
        disable_apparmor = true
        containerd.snapshotter = "native"
        cni = {{ bin_dir = "/usr/lib/cni", conf_dir = "{folder}/cni" }}
    """)
    host.start("containerd", "--config=containerd.toml")
    wait_for(lambda: host.answers("ctr", "version"))
    run("docker", "save", "--output", folder / "images.tar", pause, *images)
    host.run("ctr", "--namespace=k8s.io", "images", "import", "--snapshotter=native", "images.tar")

    (folder / "Corefile").write_text(
        f"cluster.local {{\n kubernetes cluster.local {{\n kubeconfig {cluster.config}\n }}\n}}\n"
    )
    host.start("coredns")
    cluster.start("kube-scheduler")
    settings = {
        "apiVersion": "kubelet.config.k8s.io/v1beta1",
        "kind": "KubeletConfiguration",
        "authentication": {"anonymous": {"enabled": True}, "webhook": {"enabled": False}},
        "authorization": {"mode": "AlwaysAllow"},
        "clusterDNS": [host.address],
        "clusterDomain": "cluster.local",
        "resolvConf": "",
        "cgroupsPerQOS": False,
        "enforceNodeAllocatable": [],
        "failCgroupV1": False,
        "failSwapOn": False,
        "makeIPTablesUtilChains": False,
        "oomScoreAdj": 0,
    }
    (folder / "kubelet.json").write_text(json.dumps(settings))
    flags = ["--config=kubelet.json", f"--kubeconfig={cluster.config}", f"--node-ip={host.address}"]
    host.start("kubelet", *flags)
    wait_for(lambda: cluster.get("nodes"))
    cluster.kubectl("wait", "--for=condition=Ready", "--timeout=120s", "nodes", "--all")


def add_volume(cluster, mode):
    """A volume on the node, in place of what a storage class would provide."""
    folder = cluster.host.folder / mode
    folder.mkdir()
    shutil.chown(folder, 10001)
    spec = {
        "capacity": {"storage": "10Gi"},
        "accessModes": [mode],
        "hostPath": {"path": str(folder)},
    }
    volume = {"apiVersion": "v1", "kind": "PersistentVolume", "metadata": {"name": mode.lower()}}
    cluster.kubectl("create", "--filename=-", input=json.dumps(volume | {"spec": spec}))
