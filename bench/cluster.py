"""What coordination costs, with separate processes over TLS on loopback."""

import json
import subprocess
import time
from pathlib import Path

from harness import EXAMPLES, PROGRAMS, Cluster, Rows, megabytes

HORNS_REV = EXAMPLES / "horns-rev.toml"


def speed_up() -> Rows:
    """Both runs are watched over the same generations, which hold a checkpoint of every island."""
    alone = 0.0
    for workers in [1, 2]:
        with Cluster(workers) as cluster:
            cluster.ask("submit", HORNS_REV, "--time=1h", settings={"islands.count": 64})
            time.sleep(20 / workers)
            used = cluster.watch(250 / workers)
        rate = used["evaluations"] / used["clock_s"]
        alone = alone or rate
        yield {
            "One-thread workers": str(workers),
            "Task, ms": f"{1e3 * used['busy_seconds'] / used['tasks_done']:.0f}",
            "Throughput": f"{rate / alone:.2f}",
            "Threads busy": f"{used['busy_seconds'] / workers / used['clock_s']:.1%}",
            "Coordinator's CPU, to the workers'": f"{used['cpu_s'] / used['workers_cpu_s']:.3%}",
        }


def crowd() -> Rows:
    """2,000 threads, which replay a real island's epochs: see `simulated_workers.rs`."""
    shapes = [(32, 64, 125), (1, 3000, 125), (100, 64, 125), (1, 2000, 2000)]
    for cases, islands, connections in shapes:
        seeds = f"sweep.seed = {list(range(cases))}" if cases > 1 else ""
        Path("crowd.toml").write_text(f"base = '{HORNS_REV}'\nislands.count = {islands}\n{seeds}")
        with Cluster(0) as cluster:
            cluster.ask("submit", "crowd.toml", "--time=1h")
            shape = [connections, 2000 // connections, 200]
            program = PROGRAMS / "examples/simulated-workers"
            workers = cluster.start(program, cluster.access, *shape, stdout=subprocess.PIPE)
            assert workers.stdout
            recorded = json.loads(workers.stdout.readline())
            time.sleep(5)
            used = cluster.watch(90)  # long enough for checkpoints of every island
            yield {
                "Cases × islands": f"{cases} × {islands:,}",
                "Connections": f"{connections:,}",
                "State, kB": f"{recorded['state_bytes'] / 1e3:.0f}",
                "Task, ms": f"{1e3 * recorded['seconds']:.0f}",
                "Tasks a second": f"{used['tasks_done'] / used['clock_s']:,.0f}",
                "Threads busy": f"{used['busy_seconds'] / 2000 / used['clock_s']:.1%}",
                "Coordinator's cores": f"{used['cpu_s'] / used['clock_s']:.2f}",
                "Its peak, MB": f"{megabytes(cluster.coordinator, 'VmHWM'):.0f}",
                "Workers lost": str(used["workers_lost"]),
            }
