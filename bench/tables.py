"""Prints the benchmarks' tables, in Markdown."""

import argparse
import os
import tempfile
from collections.abc import Callable

import cluster
import costly
import general
import guided
import large
import module
import peers
import plants
import reading
import scaling
import search
import soak
import sweeps
from harness import Rows

TABLES: dict[str, Callable[[], Rows]] = {
    "pywake": peers.against_pywake,
    "topfarm": peers.against_topfarm,
    "nsga2": peers.against_other_nsga2,
    "cables": plants.cables,
    "mixes": plants.mixes,
    "size": scaling.by_farm_size,
    "sorting": scaling.by_population,
    "files": reading.large_files,
    "boundary": reading.long_boundary,
    "records": search.records,
    "fronts": search.fronts,
    "bins": search.between_bins,
    "migration": search.migration,
    "islands": large.islands,
    "windflo": large.windflo,
    "deadlines": large.deadlines,
    "guided": guided.against_peers,
    "loose-constraint": guided.loose_constraint,
    "engineering": general.engineering,
    "bbob": general.coco,
    "python": module.overhead,
    "slsqp": module.slsqp,
    "workers": cluster.speed_up,
    "crowd": cluster.crowd,
    "soak": soak.random_kills,
    "sweeps": sweeps.many_cases,
    "protocol": sweeps.protocol,
    "costly": costly.busy,
    "in-flight": costly.quality,
}


def main() -> None:
    parser = argparse.ArgumentParser("bench/run", description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    names = parser.parse_args().tables or list(TABLES)
    if unknown := set(names) - set(TABLES):
        parser.error(f"no table is named {unknown.pop()}; choose from {', '.join(TABLES)}")
    for name in names:
        print(f"\n## {name}\n")
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            for number, row in enumerate(TABLES[name]()):
                if number == 0:
                    print("|", " | ".join(row), "|\n|" + "---|" * len(row))
                print("|", " | ".join(row.values()), "|", flush=True)


if __name__ == "__main__":
    main()
