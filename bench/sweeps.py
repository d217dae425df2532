"""What sweeps and external evaluators cost."""

from pathlib import Path

from harness import EXAMPLES, Cluster, Rows, megabytes, run


def many_cases() -> Rows:
    bare = ["--no-case-folders"]
    for cases, generations, flags in [(200, 2, []), (20_000, 1, []), (20_000, 1, bare)]:
        Path("sweep.toml").write_text(
            f"base = '{EXAMPLES}/iea37/16.toml'\nsweep.seed = {list(range(cases))}\n"
            f"stop.generations = {generations}\n"
            + ("" if generations > 1 else "search = { algorithm = 'nsga2', population = 10 }\n")
            + "islands.count = 1\n"
        )
        with Cluster(2) as cluster:
            out = cluster.state / "out"
            wall = cluster.ask("submit", "sweep.toml", "--out", out, *flags)["wall_s"]
            used = cluster.totals()
            sizes = [path.stat().st_size for path in out.rglob("*") if path.is_file()]
            yield {
                "Cases": f"{cases:,}",
                "Case folders": "No" if flags else "Yes",
                "Cases a second": f"{cases / wall:,.0f}",
                "Files": f"{len(sizes):,}",
                "Their MB": f"{sum(sizes) / 1e6:,.0f}",
                "Work a case, ms": f"{1e3 * used['busy_seconds'] / cases:.1f}",
                "Threads busy": f"{used['busy_seconds'] / 2 / wall:.0%}",
                "Coordinator's CPU a case, ms": f"{1e3 * used['cpu_s'] / cases:.2f}",
                "Its peak, MB": f"{megabytes(cluster.coordinator, 'VmHWM'):.0f}",
            }


def protocol() -> Rows:
    """A run's whole time for each candidate, with an evaluator that does next to nothing."""
    folder = EXAMPLES / "evaluators"
    Path("count.py").write_text(
        "import json, sys\nfor line in sys.stdin:\n"
        "    found = [{'pywake_gwh': c['layout'][0][0]} for c in json.loads(line)['candidates']]\n"
        "    print(json.dumps({'results': found}), flush=True)\n"
    )
    Path("skim.py").write_text(
        "import json, sys\nfor line in sys.stdin:\n"
        "    found = [{'pywake_gwh': len(text)} for text in line.split('layout')[1:]]\n"
        "    print(json.dumps({'results': found}), flush=True)\n"
    )
    farm = {"layout.turbines": 80, "site.circle.radius": 4000, "search.population": 40}
    for name, study, offer, settings in [
        ("3 variables", "beam.toml", f"beam=python3 {folder}/beam.py", {}),
        ("80 turbines, left as text", "pywake.toml", "pywake=python3 skim.py", farm),
        ("80 turbines, parsed by Python", "pywake.toml", "pywake=python3 count.py", farm),
    ]:
        flags = ["--evaluator", offer, "--threads=1", "--time=3s"]
        done = run(folder / study, *flags, settings=settings)
        yield {
            "Candidate": name,
            "Search, protocol and Python, ms": f"{1e3 * done['seconds'] / done['evaluations']:.3f}",
        }
