"""Hosts with their own names, addresses and processes, on a network that reaches nothing else."""

import os
import signal
import subprocess
from pathlib import Path

from conftest import run, wait_for

NETWORK = "10.77.0"


class Host:
    """A set of namespaces. Commands that start with `enter` run in it, in `folder`."""

    def __init__(self, name, address, folder):
        self.name, self.address, self.folder = name, address, folder
        ready = folder / f"{name}.up"
        boot = (
            f"hostname {name} && mount --bind {folder}/hosts /etc/hosts && ip link set lo up"
            f" && touch {ready} && while sleep 1000; do :; done"
        )
        spaces = ["--net", "--uts", "--pid", "--mount-proc", "--kill-child"]
        self.processes = [subprocess.Popen(["unshare", *spaces, "sh", "-c", boot])]
        parent = self.processes[0].pid
        wait_for(lambda: ready.exists() or self.processes[0].poll() is not None)
        assert ready.exists(), "namespaces cannot be made here"
        self.pid = int(Path(f"/proc/{parent}/task/{parent}/children").read_text())
        self.enter = ["nsenter", f"--target={self.pid}", "-n", "-u", "-m", "-p", f"--wdns={folder}"]

    def run(self, *command, **options):
        return run(*self.enter, *command, **options)

    def answers(self, *command):
        """What the command prints, or nothing if it fails."""
        words = [*self.enter, *map(str, command)]
        done = subprocess.run(words, capture_output=True, text=True, timeout=120)
        return done.stdout if done.returncode == 0 else ""

    def start(self, program, *arguments):
        with (self.folder / f"{self.name}-{Path(program).name}.log").open("a") as log:
            command = [*self.enter, str(program), *map(str, arguments)]
            self.processes.append(subprocess.Popen(command, stdout=log, stderr=log))
        return self.processes[-1]

    def power_off(self):
        """Ends every process on it at once."""
        if self.processes:
            os.kill(self.pid, signal.SIGKILL)
        while self.processes:
            self.processes.pop().wait()


def network(stack, folder, names):
    """Hosts on one bridge, which the first one holds. They last as long as the `ExitStack`."""
    addresses = {name: f"{NETWORK}.{index + 1}" for index, name in enumerate(names)}
    lines = [f"{address} {name}\n" for name, address in addresses.items()]
    (folder / "hosts").write_text("".join(["127.0.0.1 localhost\n", *lines]))
    hosts = []
    for name, address in addresses.items():
        hosts.append(host := Host(name, address, folder))
        stack.callback(host.power_off)
        if host is hosts[0]:
            host.run("ip", "link", "add", "eth0", "type", "bridge")
        else:
            pair = ["type", "veth", "peer", "eth0", "netns", host.pid]
            run(
                "nsenter",
                f"--target={hosts[0].pid}",
                "-n",
                "ip",
                "link",
                "add",
                f"to-{name}",
                *pair,
            )
            hosts[0].run("ip", "link", "set", f"to-{name}", "master", "eth0", "up")
        host.run("ip", "address", "add", f"{address}/24", "dev", "eth0")
        host.run("ip", "link", "set", "eth0", "up")
    return hosts
