"""What coordination costs, with separate processes over TLS on loopback."""

import time
from pathlib import Path

from harness import EXAMPLES, PROGRAMS, Cluster, Rows, megabytes

STUDY = EXAMPLES / "iea37/36.toml"


def speed_up() -> Rows:
    alone = 0.0
    for workers in [1, 2]:
        with Cluster(workers) as cluster:
            cluster.ask("submit", STUDY, "--time=1h", settings={"islands.interval": 4})
            time.sleep(2)
            used = cluster.watch(15)
        rate = used["evaluations"] / used["clock_s"]
        alone = alone or rate
        yield {
            "One-thread workers": str(workers),
            "Task, ms": f"{1e3 * used['busy_seconds'] / used['tasks_done']:.0f}",
            "Throughput": f"{rate / alone:.2f}",
            "Time between tasks": f"{1 - used['busy_seconds'] / workers / used['clock_s']:.1%}",
            "Coordinator's CPU, to the workers'": f"{used['cpu_s'] / used['busy_seconds']:.1%}",
        }


def crowd() -> Rows:
    """1,000 connections, each of which evolves one small generation and then waits."""
    Path("crowd.toml").write_text(
        'problem.benchmark = "zdt1"\nsearch = { population = 20, archive = 20 }\n'
        "islands = { count = 2000, interval = 1 }\n"
    )
    for milliseconds in [1000, 0]:
        with Cluster(0) as cluster:
            cluster.start(PROGRAMS / "examples/idle-workers", cluster.access, 1000, milliseconds)
            cluster.wait_for(1000)
            cluster.ask("submit", "crowd.toml", "--time=1h")
            time.sleep(3)
            used = cluster.watch(12)
            yield {
                "Task, ms": str(milliseconds),
                "Tasks a second": f"{used['tasks_done'] / used['clock_s']:,.0f}",
                "Coordinator's CPU a task, ms": f"{1e3 * used['cpu_s'] / used['tasks_done']:.2f}",
                "Its peak, MB": f"{megabytes(cluster.coordinator, 'VmHWM'):.0f}",
                "Workers lost": str(used["workers_lost"]),
            }


def soak() -> Rows:
    with Cluster(1) as cluster:
        cluster.ask("submit", STUDY, "--time=1h", settings={"islands.interval": 1})
        for minute in range(2, 12, 2):
            time.sleep(120)
            yield {
                "Minute": str(minute),
                "Tasks": f"{cluster.totals()['tasks_done']:,}",
                "Coordinator, MB": f"{megabytes(cluster.coordinator, 'VmRSS'):.1f}",
                "Worker, MB": f"{megabytes(cluster.workers[0], 'VmRSS'):.1f}",
                "Store, kB": f"{(cluster.state / 'aeolia.sqlite').stat().st_size / 1024:,.0f}",
            }
