"""Large files."""

import math
import random
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from harness import EXAMPLES, Json, Rows, aeolia, median_seconds, run

HORNS_REV = EXAMPLES / "horns-rev.toml"


def series(path: Path) -> Json:
    draw, start = random.Random(1), datetime(2000, 1, 1)
    with path.open("w") as file:
        file.write("time,speed,speed_std,direction,temperature\n")
        for row in range(20 * 52_596):
            time, speed = start + timedelta(minutes=10 * row), draw.weibullvariate(10, 2.2)
            file.write(f"{time},{speed:.2f},{speed / 10:.2f},{draw.uniform(0, 360):.1f},9.5\n")
    return {"wind.file": path.resolve()}


def resource(path: Path) -> Json:
    """The whole grid lies over the site, so none of it can be left out."""
    with path.open("w") as file:
        file.write("1000 1000 423900 6146500 6\n")
        for node in range(1_000_000):
            row, column = divmod(node, 1000)
            scale = round(100 + 8 * math.sin(row / 90) * math.cos(column / 70))
            file.write(f"GridPoint {423_900 + 6 * column:10}{6_146_500 + 6 * row:10}")
            file.write(f"       0   70 10.0  2.20{900:15} 12" + f"  83{scale:4}  220" * 12 + "\n")
    return {"wind.file": path.resolve()}


def splitting(path: Path) -> float:
    """The seconds that Python takes just to cut a file into its cells."""

    def count() -> int:
        with path.open() as file:
            return sum(len(line.replace(",", " ").split()) for line in file)

    return median_seconds(count)


def large_files() -> Rows:
    files: list[tuple[str, Path, Callable[[Path], Json]]] = [
        ("20 years of 10-minute records", Path("mast.csv"), series),
        ("A `.wrg` of a million points", Path("map.wrg"), resource),
    ]
    for name, path, write in files:
        done = aeolia("check", HORNS_REV, settings=write(path))
        yield {
            "File": name,
            "MB": f"{path.stat().st_size / 1e6:.0f}",
            "`aeolia check`, s": f"{done['wall_s']:.2f}",
            "Against Python splitting it": f"{done['wall_s'] / splitting(path):.2f}",
            "Peak, MB": f"{done['peak_mb']:.0f}",
        }


def coast(vertices: int) -> Json:
    """A lobed site round Horns Rev, with ripples as fine as its vertices can show."""
    lines = ["x,y"]
    for turn in (2 * math.pi * corner / vertices for corner in range(vertices)):
        waves = ((300 / 2.5**n, 5 * 3**n) for n in range(8) if 5 * 3**n <= vertices / 4)
        radius = 3000 + sum(size * math.sin(count * turn) for size, count in waves)
        lines.append(f"{426_700 + radius * math.cos(turn)},{6_149_500 + radius * math.sin(turn)}")
    path = Path(f"{vertices}.csv").resolve()
    path.write_text("\n".join(lines))
    return {"site.file": path}


def long_boundary() -> Rows:
    for algorithm in ["auto", "nsga2"]:
        flags = ["--generations=20", "--threads=2", f"--set=search.algorithm={algorithm}"]
        plain, fine = (run(HORNS_REV, *flags, settings=coast(count)) for count in [50, 50_000])
        yield {
            "Search": f"`{algorithm}`",
            "50 vertices, s": f"{plain['seconds']:.1f}",
            "50,000, s": f"{fine['seconds']:.1f}",
            "Ratio": f"{fine['seconds'] / plain['seconds']:.2f}",
        }
