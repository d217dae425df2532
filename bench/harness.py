"""Running and measuring the release binary. Each table is made in its own temporary folder."""

import contextlib
import csv
import json
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).resolve().parents[1]
EXAMPLES = REPOSITORY / "examples"
PROGRAMS = REPOSITORY / "target/release"
AEOLIA = PROGRAMS / "aeolia"

Rows = Iterator[dict[str, str]]
Json = dict[str, Any]


def words(arguments: tuple[object, ...], settings: Json | None = None) -> list[str]:
    changes = [f"--set={key}={value}" for key, value in (settings or {}).items()]
    return [str(word) for word in arguments] + changes


def aeolia(*arguments: object, settings: Json | None = None) -> Json:
    """A command's answer, with its `wall_s` and its `peak_mb` of memory."""
    started = time.perf_counter()
    command = words((AEOLIA, *arguments, "--json", "--log-level=error"), settings)
    peak = 0.0
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, stdout=output)
        while process.poll() is None:
            peak = max(peak, megabytes(process, "VmHWM"))
            time.sleep(min(0.1, 0.02 * (time.perf_counter() - started)))
        wall = time.perf_counter() - started
        if process.returncode:
            raise RuntimeError(f"{command} ended with {process.returncode}")
        output.seek(0)
        return json.load(output) | {"wall_s": wall, "peak_mb": peak}


def run(study: Path | str, *flags: object, settings: Json | None = None) -> Json:
    return aeolia("run", study, "--out", tempfile.mkdtemp(dir="."), *flags, settings=settings)


def table(path: Path | str) -> list[dict[str, float]]:
    lines = [line for line in Path(path).read_text().splitlines() if not line.startswith("#")]
    return [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(lines)]


def median_seconds(work: Callable[[], object]) -> float:
    """The median of as many calls as it takes to fill a second."""
    times: list[float] = []
    while sum(times) < 1:
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def megabytes(process: subprocess.Popen[bytes], kind: str) -> float:
    """A process's resident memory: `VmRSS` now, or `VmHWM` at its peak. 0 once it has ended."""
    found = re.search(rf"{kind}:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
    return int(found[1]) / 1024 if found else 0.0


def cpu_seconds(process: subprocess.Popen[bytes]) -> float:
    """From the process's CPU clock, whose id Linux derives from the pid. /proc gives only ticks."""
    return time.clock_gettime(~process.pid << 3 | 2)


class Cluster(contextlib.ExitStack):
    """A coordinator on loopback, and whatever is started beside it."""

    def __init__(self, workers: int) -> None:
        super().__init__()
        self.state = Path(tempfile.mkdtemp(dir="."))
        self.access = self.state / "access.toml"
        self.coordinator = self.start(AEOLIA, "coordinator", "--state", self.state)
        while not self.access.exists():
            time.sleep(0.02)
        worker = [AEOLIA, "worker", "--access", self.access, "--threads=1"]
        self.workers = [self.start(*worker) for _ in range(workers)]
        self.wait_for(workers)

    def start(self, *command: object, stdout: int | None = None) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(words(command), stdout=stdout, stderr=subprocess.DEVNULL)
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def ask(self, *arguments: object, settings: Json | None = None) -> Json:
        return aeolia(*arguments, "--access", self.access, settings=settings)

    def wait_for(self, workers: int) -> None:
        while len(self.ask("status")["workers"]) < workers:
            time.sleep(0.2)

    def totals(self) -> Json:
        used = {"cpu_s": cpu_seconds(self.coordinator), "clock_s": time.perf_counter()}
        used["workers_cpu_s"] = sum(map(cpu_seconds, self.workers))
        return self.ask("status")["totals"] | used

    def watch(self, seconds: float) -> Json:
        """How much each total grows over some time."""
        before = self.totals()
        time.sleep(seconds)
        return {key: value - before[key] for key, value in self.totals().items()}
