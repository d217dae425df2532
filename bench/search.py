"""What the default search finds, on two threads."""

import math
import statistics
from itertools import combinations

from harness import EXAMPLES, Json, Rows, aeolia, run, table

SEEDS = range(1, 6)
# Each study's time in seconds, and the energy that counts as its record.
RECORDS = {"16": (120, 424.13), "36": (120, 885.18), "64": (120, 1560.1), "borssele": (300, 2915.0)}
# The paper's best mean power in kW, hull in m² and cable in m.
PARKS = {20: (127e3 / 15, 1.48e6, 5900), 30: (182e3 / 15, 2.30e6, 9040)}


def records() -> Rows:
    for name, (seconds, energy) in RECORDS.items():
        settings = {"stop.time": seconds, "stop.target": energy}
        study = EXAMPLES / f"iea37/{name}.toml"
        runs = [run(study, "--threads=2", "--seed", seed, settings=settings) for seed in SEEDS]
        yield {"Study": f"`iea37/{name}`: {energy:,} GWh in {seconds} s"} | {
            f"Seed {done['seed']}": f"{done['best']['aep_gwh']:,.2f} in {done['seconds']:.0f} s"
            for done in runs
        }


def fronts() -> Rows:
    exact = mosetti_front()
    row = {"Study": "Mosetti's square: points of the exact front, of 100, in 20 s"}
    for seed in SEEDS:
        flags = ["--set=search={}", '--set=goal={maximize="power_kw",minimize="cost"}']
        done = run(EXAMPLES / "papers/mosetti-1.toml", "--seed", seed, "--time=20s", *flags)
        front = table(f"{done['out']}/front.csv")
        found = sum(m["power_kw"] > exact[int(m["turbines"])] * (1 - 1e-6) for m in front)
        row[f"Seed {seed}"] = str(found)
    yield row
    for turbines, (power, hull, cable) in PARKS.items():
        row = {"Study": f"`papers/park`, {turbines} turbines: 8% above the paper, within 60 s"}
        target = f"{{power_kw={1.08 * power},hull_m2={hull},cable_m={cable}}}"
        settings = {"layout.turbines": turbines, "stop.time": 60, "stop.target": target}
        for seed in SEEDS:
            flags = ["--threads=2", f"--seed={seed}"]
            done = run(EXAMPLES / "papers/park.toml", *flags, settings=settings)
            front = table(f"{done['out']}/front.csv")
            fit = [m["power_kw"] for m in front if m["hull_m2"] <= hull and m["cable_m"] <= cable]
            row[f"Seed {seed}"] = (
                f"{max(fit, default=0) / power - 1:.1%} in {done['seconds']:.0f} s"
            )
        yield row


def mosetti_front() -> list[float]:
    """The most power of each number of turbines. No wake reaches the next column, so it is enough
    to try every pattern of one column, and then every way of sharing turbines among ten."""
    induction, expansion = (1 - math.sqrt(1 - 0.88)) / 2, 0.5 / math.log(60 / 0.3)
    radius = 20 * math.sqrt((1 - induction) / (1 - 2 * induction))

    def power(rows: tuple[int, ...], own: int) -> float:
        gaps = [200 * (own - row) for row in rows if row < own]
        deficits = [2 * induction / (1 + expansion * gap / radius) ** 2 for gap in gaps]
        return 0.3 * (12 * (1 - math.hypot(*deficits))) ** 3

    column = [
        max(sum(power(rows, own) for own in rows) for rows in combinations(range(10), count))
        for count in range(11)
    ]
    best = [0.0] + [-math.inf] * 100
    for _ in range(10):
        best = [max(best[n - k] + column[k] for k in range(min(n, 10) + 1)) for n in range(101)]
    return best


def between_bins() -> Rows:
    """Whether the gain that is found on 1° bins survives on 0.1° bins."""
    study = EXAMPLES / "horns-rev.toml"
    for model in ["jensen", "gaussian"]:
        settings: Json = {"wake.model": model, "goal.minimize": []}
        best = run(study, "--time=20s", "--threads=2", settings=settings)["out"] + "/best.csv"
        row = {"Model": f"`{model}`"}
        for step in [1, 0.1]:
            settings["wind.direction_step"] = step
            found = aeolia("evaluate", study, "--layout", best, settings=settings)["aep_gwh"]
            built = aeolia("evaluate", study, settings=settings)["aep_gwh"]
            row[f"Gain on {step}° bins"] = f"{found / built - 1:.3%}"
        yield row


def migration() -> Rows:
    """The median over five seeds, at equal evaluations."""
    cases: list[tuple[str, str, int, Json]] = [
        ("`iea37/36`, GWh", "iea37/36.toml", 20, {"stop.evaluations": 600_000}),
        ("`iea37/borssele`, GWh", "iea37/borssele.toml", 20, {"stop.evaluations": 20_000}),
        (
            "`iea37/36` by `nsga2`, GWh",
            "iea37/36.toml",
            40,
            {"stop.evaluations": 200_000, "search.algorithm": "nsga2"},
        ),
    ]
    for name, study, population, settings in cases:
        arrangements: dict[str, Json] = {
            "8 islands on a ring": {},
            "8, fully connected": {"islands.topology": "full"},
            "8, isolated": {"islands.topology": "none"},
            "One large population": {"islands.count": 1, "search.population": 8 * population},
        }
        row = {"Study": name}
        for title, islands in arrangements.items():
            runs = [run(EXAMPLES / study, "--seed", n, settings=settings | islands) for n in SEEDS]
            low, *_, high = energies = sorted(done["best"]["aep_gwh"] for done in runs)
            row[title] = f"{statistics.median(energies):,.1f} ({low:,.1f} to {high:,.1f})"
        yield row
