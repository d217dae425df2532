"""A result folder, read."""

from __future__ import annotations

import functools
import html
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from . import _tables
from ._arguments import Floats
from ._tables import Table
from .errors import bad_input


class _Folder:
    folder: Path
    """Where the files are."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).absolute()
        self._kept: object = None

    def _keep(self, temporary: object) -> None:
        self._kept = temporary

    def table(self, name: str) -> Table:
        """The CSV file with this name, such as `evaluations`, `cables` or `receivers`."""
        path = self.folder / f"{name}.csv"
        try:
            return _tables.read(path)
        except FileNotFoundError:
            names = ", ".join(sorted(f"`{own.stem}`" for own in self.folder.glob("*.csv")))
            raise bad_input(f"{path}: there is no such file", f"it has {names or 'none'}") from None
        except (ValueError, IndexError) as error:
            raise bad_input(f"{path}: this is damaged: {error}", "run the study again") from None

    def _repr_html_(self) -> str | None:
        report = self.folder / "report.html"
        if not report.exists():
            return None
        page = html.escape(report.read_text(encoding="utf-8"))
        frame = 'sandbox="allow-scripts allow-downloads" style="width:100%;height:760px;border:0"'
        return f'<iframe {frame} srcdoc="{page}"></iframe>'


class Result(_Folder):
    """The results of one study. In a notebook it shows its report.

    Its tables are structured arrays: `front["aep_gwh"]` is a column, and `pandas.DataFrame(front)`
    a data frame.
    """

    summary: dict[str, Any]
    """What `summary.json` holds."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        super().__init__(folder)
        path = self.folder / "summary.json"
        try:
            self.summary = dict(json.loads(path.read_text(encoding="utf-8")))
        except FileNotFoundError:
            raise bad_input(f"{folder}: there are no results", "give a run's folder") from None
        except (OSError, TypeError, ValueError) as error:
            raise bad_input(f"{path}: cannot be read: {error}", "run the study again") from None

    def __repr__(self) -> str:
        name, status, size = (self.summary.get(key) for key in ["name", "status", "front_size"])
        return f"<aeolia.Result {name!r}: {status}, a front of {size}>"

    @functools.cached_property
    def front(self) -> Table:
        """The Pareto set: each member's `id` and metrics."""
        return self.table("front")

    @functools.cached_property
    def history(self) -> Table:
        """The best values and the hypervolume, by generation and evaluations."""
        return self.table("history")

    @property
    def best(self) -> dict[str, float]:
        """The metrics of the picked member."""
        return dict(self.summary.get("best") or {})

    @property
    def best_layout(self) -> Floats:
        """The picked member's positions, with a row of x and y for each turbine."""
        return self.layout(self.summary.get("best_id", 1))

    @property
    def best_variables(self) -> dict[str, Any]:
        """The picked member's variables, for a problem that is not a farm."""
        if "variables" in self.summary:
            return dict(self.summary["variables"])
        self.table("variables")
        best = self.table("best")
        return dict(zip(best.dtype.names or (), best[0].tolist()))

    def _rows(self, name: str, id: int) -> Table:
        table = self._layouts if name == "layouts" else self.table(name)
        if np.ndim(id) or not (rows := table[table["id"] == id]).size:
            raise bad_input(f"no member has the id {id!r}", f"give 1 to {len(self.front)}")
        return rows

    @functools.cached_property
    def _layouts(self) -> Table:
        return self.table("layouts")

    def layout(self, id: int) -> Floats:
        """The positions of the member with this `id`, with a row of x and y for each turbine."""
        rows = self._rows("layouts", id)
        return np.column_stack([rows["x"], rows["y"]])

    def turbines(self, id: int | None = None) -> Table:
        """Each turbine's figures, in the member with this `id`, or else in the picked one."""
        return self._rows("turbines", self.summary.get("best_id", 1) if id is None else id)

    def plot(self, id: int | None = None) -> Any:
        """A matplotlib figure of the front, or the history, and of one member's layout."""
        from ._plot import figure

        return figure(self, self.summary.get("best_id", 1) if id is None else id)


class Sweep(_Folder):
    """The results of a sweep. `sweep[n]` is the `Result` of the case with that number."""

    @functools.cached_property
    def cases(self) -> Table:
        """Each case's number, settings, status and best metrics."""
        return self.table("sweep")

    def __repr__(self) -> str:
        return f"<aeolia.Sweep of {len(self)} cases>"

    def __len__(self) -> int:
        return len(self.cases)

    def __getitem__(self, case: int) -> Result:
        if case not in self.cases["case"].tolist():
            raise bad_input(f"there is no case {case!r}", "give a number from `cases['case']`")
        folder = self.folder / "cases" / str(case)
        if self._omits_folders and not folder.exists():
            raise bad_input(f"{folder} was left out", f"write it with `aeolia fetch --case {case}`")
        result = Result(folder)
        result._keep(self._kept)
        return result

    def __iter__(self) -> Iterator[Result]:
        """The cases that have been worked on."""
        has_summary = (self.folder / "cases").glob("*/summary.json")
        numbers = {path.parent.name for path in has_summary}
        cases = self.cases["case"].tolist()
        return (self[case] for case in cases if self._omits_folders or str(case) in numbers)

    @property
    def _omits_folders(self) -> bool:
        return (self.folder / "fronts.jsonl").exists()


def open(folder: str | os.PathLike[str]) -> Any:
    """The `Result` in a folder that `run`, `submit` or `fetch` wrote, or the `Sweep`."""
    return Sweep(folder) if (Path(folder) / "sweep.csv").exists() else Result(folder)
