"""An hour of random kills, over a sweep of built-in and evaluator cases, with a standby.

The sweep is submitted, compared with an undisturbed run and removed, again and again. One worker is
never killed, and no coordinator in the last third, so that a leak would have time to show.
"""

import contextlib
import random
import shutil
import signal
import subprocess
import time
from collections import Counter
from pathlib import Path

from harness import AEOLIA, EXAMPLES, Rows, aeolia, megabytes, words

SWEEP = f"""
base = '{EXAMPLES}/horns-rev.toml'
layout.turbines = 12
wind.direction_step = 10
islands = {{ count = 6, interval = 2 }}
stop = {{ generations = 40, time = "1h" }}
sweep.seed = [1, 2, 3]
[[case]]
name = "auto"
[[case]]
name = "nsga2"
search.algorithm = "nsga2"
wake.model = "gaussian"
[[case]]
name = "evaluator"
problem.evaluator = "east"
goal.maximize = ["east"]
search = {{ algorithm = "nsga2", population = 8 }}
[[case]]
name = "guided"
problem.evaluator = "east"
goal.maximize = ["east"]
stop.evaluations = 20
"""
EVALUATOR = """
import json, sys, time
for line in sys.stdin:
    layouts = [candidate["layout"] for candidate in json.loads(line)["candidates"]]
    time.sleep(0.01 * len(layouts))
    results = [{"east": sum(x for x, _ in own)} for own in layouts]
    print(json.dumps({"results": results}), flush=True)
"""
OFFER = ["--evaluator", "east=python3 east.py"]
ACCESS = ["--access", "state/access.toml"]
COORDINATOR = ["coordinator", "--state=state", "--standby"]
WORKER = ["worker", *ACCESS, "--threads=1", *OFFER]
COMMANDS = {
    "coordinator 1": COORDINATOR,
    "coordinator 2": COORDINATOR,
    "worker 1": WORKER,
    "worker 2": WORKER,
    "steady worker": WORKER,
    "client": ["submit", "sweep.toml", "--out=far", *ACCESS],
}


def results(folder: str) -> dict[Path, bytes]:
    names = ["front.csv", "layouts.csv", "best.csv", "history.csv"]
    paths = [path for name in names for path in Path(folder).rglob(name)]
    return {path.relative_to(folder): path.read_bytes() for path in paths}


class Soak(contextlib.ExitStack):
    def __init__(self) -> None:
        super().__init__()
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self.callback(self.end)
        self.counts: Counter[str] = Counter()
        self.takeovers: list[float] = []
        for name in COMMANDS:
            self.start(name)

    def start(self, name: str) -> None:
        with Path(f"{name}.log").open("w") as log:
            command = words((AEOLIA, *COMMANDS[name]))
            self.processes[name] = subprocess.Popen(command, stdout=log, stderr=log)

    def end(self) -> None:
        for process in self.processes.values():
            process.kill()

    def primary(self) -> str:
        """The coordinator that serves, once one does."""
        while True:
            for name in ["coordinator 1", "coordinator 2"]:
                log = Path(f"{name}.log").read_text()
                assert self.processes[name].poll() is None, log
                if "is serving" in log:
                    return name
            time.sleep(0.01)

    def kill(self, name: str) -> None:
        """Mostly SIGKILL, and otherwise SIGTERM. The process is then started again."""
        self.processes[name].send_signal(random.choice([signal.SIGKILL] * 3 + [signal.SIGTERM]))
        self.processes[name].wait()
        self.counts[name.split()[0]] += 1
        died = time.monotonic()
        if name.startswith("coordinator"):
            other = "coordinator 2" if name.endswith("1") else "coordinator 1"
            while "is serving" not in Path(f"{other}.log").read_text():
                assert self.processes[other].poll() is None, Path(f"{other}.log").read_text()
                time.sleep(0.01)
            self.takeovers.append(time.monotonic() - died)
        self.start(name)

    def compare_if_done(self, expected: dict[Path, bytes]) -> None:
        for name, process in self.processes.items():
            allowed = [None, 0] if name == "client" else [None]
            assert process.poll() in allowed, Path(f"{name}.log").read_text()
        if self.processes["client"].poll() == 0:
            found = results("far")
            assert found == expected, [
                name for name in expected if found.get(name) != expected[name]
            ]
            self.counts["sweeps"] += 1
            aeolia("remove", "--ended", *ACCESS)
            shutil.rmtree("far")
            self.start("client")


def random_kills(minutes: float = 60) -> Rows:
    Path("sweep.toml").write_text(SWEEP)
    Path("east.py").write_text(EVALUATOR)
    aeolia("run", "sweep.toml", *OFFER, "--out=near")
    expected = results("near")
    assert len(expected) >= 12 * 4
    with Soak() as soak:
        started = time.monotonic()
        for twelfth in range(1, 13):
            while time.monotonic() < started + 5 * minutes * twelfth:
                time.sleep(random.expovariate(1 / 3))
                soak.compare_if_done(expected)
                victims = ["worker 1", "worker 2"] * 3 + ["client"]
                soak.kill(random.choice(victims + [soak.primary()] * (2 * (twelfth <= 8))))
            memory = {name: megabytes(own, "VmRSS") for name, own in soak.processes.items()}
            yield {
                "Minute": f"{minutes * twelfth / 12:.0f}",
                "Sweeps, all identical": str(soak.counts["sweeps"]),
                "Workers killed": str(soak.counts["worker"]),
                "Clients": str(soak.counts["client"]),
                "Coordinators": str(soak.counts["coordinator"]),
                "Slowest takeover, s": f"{max(soak.takeovers, default=0):.1f}",
                "Coordinator, MB": f"{memory[soak.primary()]:.1f}",
                "Steady worker, MB": f"{memory['steady worker']:.1f}",
                "Store, MB": f"{Path('state/aeolia.sqlite').stat().st_size / 1e6:.1f}",
            }
