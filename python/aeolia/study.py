"""A study: scoring layouts by it, and optimizing it."""

from __future__ import annotations

import contextlib
import functools
import json
import os
import tempfile
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _native
from ._arguments import Duration, Floats, Path, coordinates, count
from ._function import Evaluator, Function
from ._progress import LOG, Progress, pass_on_warnings
from ._server import Server
from ._tables import from_records
from .errors import AeoliaError, InputError, bad_input
from .result import Result, Sweep, open

Offer = Union[Function, str]

# The name of a function whose study names no evaluator.
DEFAULT_EVALUATOR = "python"
# Many layouts are scored so many turbines at a time, so that Ctrl-C is noticed.
TURBINES_AT_ONCE = 20_000


class Study:
    """A study file, a windIO system, or a dict with the keys of a study file.

    A dict may hold arrays, and its paths start from the working folder. `set` changes keys as
    `--set` does, as in `{"wake.model": "gaussian"}`. `evaluator` is the default for `run` and
    `evaluate`. Bad input raises `InputError`, and warnings go to the logger `aeolia`.
    """

    settings: dict[str, Any]
    """The study with its defaults filled in. For a sweep, that is its first case."""

    def __init__(
        self,
        study: Path | Mapping[str, Any],
        set: Mapping[str, Any] | None = None,
        *,
        evaluator: Offer | None = None,
        files: Mapping[str, str] | None = None,
    ) -> None:
        self._files = list((files or {}).items())
        if isinstance(study, Mapping):
            self._path = "study.toml"
            self._files.append((self._path, _arguments.study_text(study)))
        elif isinstance(study, (str, os.PathLike)):
            self._path = os.fsdecode(study)
        else:
            raise bad_input(f"the study is a {type(study).__name__}", "give a path, or a dict")
        self._changes, self._evaluator = _arguments.changes(set), evaluator
        self._warnings: Any = {""}
        try:
            self.settings = self._checked(self._study())
            self._names_evaluator = "evaluator" in self.settings.get("problem", {})
        except InputError as error:
            # Its goal may name the metrics of a function that is given later.
            self._names_evaluator = False
            try:
                self.settings = self._checked(self._study(offers_function=True))
            except InputError as other:
                raise (other if evaluator else error) from None

    @classmethod
    def from_pywake(
        cls,
        model: Any,
        boundary: ArrayLike | Mapping[str, Any],
        *,
        turbines: int | None = None,
        initial: ArrayLike | None = None,
        spacing: float | str = "2D",
        wd: ArrayLike | None = None,
        ws: ArrayLike | None = None,
        set: Mapping[str, Any] | None = None,
    ) -> Study:
        """The study of a PyWake wind farm model's site and turbine, for the most AEP.

        `boundary` is a polygon's vertices, several polygons, or the keys of `[site]`. Give the
        number of `turbines`, or an `initial` layout with a row for each; by default, the site's
        own. `wd` and `ws` are as in PyWake. If a built-in wake model gives the same AEP on trial
        layouts, it is used. Otherwise PyWake is the evaluator, and the nearest built-in model
        guides it.
        """
        from ._pywake import study_of

        return study_of(model, boundary, turbines, initial, spacing, wd, ws, set)

    def __repr__(self) -> str:
        return f"<aeolia.Study {self.settings.get('name', self._path)!r}>"

    def __getstate__(self) -> dict[str, Any]:
        return {key: own for key, own in vars(self).items() if key != "_farm"}

    def _study(self, offers_function: bool = False, *changes: str) -> _native.Study:
        if offers_function and not self._names_evaluator:
            changes += (f"problem.evaluator={DEFAULT_EVALUATOR}",)
        return _native.Study(self._path, self._files, [*self._changes, *changes])

    def _checked(self, study: _native.Study) -> dict[str, Any]:
        with self._passing_on_warnings():
            return dict(json.loads(study.check()))

    @contextlib.contextmanager
    def _passing_on_warnings(self) -> Iterator[None]:
        try:
            yield
        finally:
            pass_on_warnings(self._warnings)

    @functools.cached_property
    def _farm(self) -> _native.Farm:
        with self._passing_on_warnings():
            return self._study("evaluator" in self.settings.get("problem", {})).farm()

    def _serve(self, offer: Offer | None, threads: int | None) -> Server:
        if offer is None:
            return Server({}, threads)
        if not callable(offer) and not isinstance(offer, str):
            raise bad_input(f"the evaluator is {offer!r}", "give a function, or a command")
        name = self.settings.get("problem", {}).get("evaluator", DEFAULT_EVALUATOR)
        goal = self.settings.get("goal", {})
        names = [own for sense in ["maximize", "minimize"] for own in np.ravel(goal.get(sense, []))]
        evaluator = offer if isinstance(offer, str) else Evaluator(offer, map(str, names))
        return Server({name: evaluator}, threads)

    @property
    def initial(self) -> Floats | None:
        """The initial layout, with a row of x and y for each turbine, if there is one."""
        layout = self._farm.initial()
        return None if layout is None else np.array(layout)

    def evaluate(
        self,
        x: ArrayLike | Mapping[str, Any],
        y: ArrayLike | None = None,
        *,
        evaluator: Offer | None = None,
    ) -> dict[str, Any]:
        """Every metric of one layout in f64, feasible or not, as `aeolia evaluate --json` gives
        them.

        Besides the metrics it has `feasible`, `violations`, and the tables `per_turbine` and
        `per_receiver`. For a problem with variables, give a dict of their values in place of x and
        y.
        """
        offer = self._evaluator if evaluator is None else evaluator
        with self._serve(offer, threads=1) as server, self._passing_on_warnings():
            offers = (server.commands, "1000h")
            try:
                if isinstance(x, Mapping) and y is None:
                    point = "problem.initial=" + _arguments.toml([x], "variables")
                    text = self._study(offer is not None, point).evaluate_initial(offers)
                else:
                    east, north = coordinates(x, y)  # type: ignore[arg-type]
                    is_plain = offer is None or "evaluator" in self.settings.get("problem", {})
                    farm = self._farm if is_plain else self._study(True).farm()
                    text = farm.evaluate(east.tobytes(), north.tobytes(), offers)
            finally:
                server.raise_error()
        scored = dict(json.loads(text))
        return scored | {key: from_records(scored[key]) for key in ["per_turbine", "per_receiver"]}

    def aep(self, x: ArrayLike, y: ArrayLike) -> Any:
        """The AEP in GWh, by the vector kernel of the built-in wake model.

        With a row of x and y for each of many layouts, it gives an array, and uses all cores.
        """
        east, north = coordinates(x, y, most_axes=2)
        if east.ndim == 1:
            return self._farm.aep(east.tobytes(), north.tobytes())
        turbines = east.shape[1]
        rows = max(TURBINES_AT_ONCE // turbines, 4 * (os.cpu_count() or 1))
        energies = bytearray()
        for first in range(0, len(east), rows):
            part = slice(first, first + rows)
            energies += self._farm.aeps(
                east[part].tobytes(), north[part].tobytes(), turbines, first
            )
        return np.frombuffer(energies)

    def aep_gradient(self, x: ArrayLike, y: ArrayLike) -> tuple[float, Floats, Floats]:
        """The AEP in GWh, and the GWh gained for each metre that each turbine moves east, and
        north."""
        east, north = coordinates(x, y)
        aep, gradient = self._farm.aep_gradient(east.tobytes(), north.tobytes())
        dx, dy = np.frombuffer(bytearray(gradient)).reshape(2, -1)
        return aep, dx, dy

    def run(
        self,
        *,
        time: Duration | None = None,
        generations: int | None = None,
        evaluations: int | None = None,
        seed: int | None = None,
        out: Path | None = None,
        threads: int | None = None,
        evaluator: Offer | None = None,
        timeout: Duration = "10m",
        access: Path | None = None,
        force: bool = False,
        progress: bool | Callable[[dict[str, Any]], object] = True,
    ) -> Any:
        """Optimizes as `aeolia run` does, and gives a `Result`, or for a sweep a `Sweep`.

        `time`, `generations` and `evaluations` replace the study's `[stop]`. The results and the
        checkpoints go into the folder `out`, where the same call resumes; by default, into a
        temporary one that lasts as long as the result. With `access`, the study runs on that
        coordinator.

        `evaluator` is a function or a command that scores candidates, each within `timeout`. An
        exception in it ends the run, and is raised here. `progress` may be a function, which gets a
        dict one to four times a second. Ctrl-C ends the run, and gives what has been found.
        """
        offer = self._evaluator if evaluator is None else evaluator
        threads = count("threads", threads, most=4096)
        study = self._study(offer is not None).with_budget(
            count("seed", seed, least=0, most=2**63 - 1),
            count("generations", generations),
            count("evaluations", evaluations),
            None if time is None else _arguments.duration(time),
            bool(force),
        )
        temporary = tempfile.TemporaryDirectory(prefix="aeolia-") if out is None else None
        folder = os.path.abspath(temporary.name if temporary else os.fspath(out or "."))
        with (
            self._serve(offer, threads) as server,
            contextlib.closing(Progress(progress)) as display,
            self._passing_on_warnings(),
        ):

            def watch(now: str | None) -> None:
                server.raise_error()
                pass_on_warnings(self._warnings)
                display.show(now)

            offers = (server.commands, _arguments.duration(timeout))
            try:
                _native.run(study, folder, access, threads, offers, watch)
            except KeyboardInterrupt:
                if not any(os.path.exists(f"{folder}/{own}.csv") for own in ["front", "sweep"]):
                    raise
                LOG.warning("interrupted; these are the results so far")
            except AeoliaError:
                server.raise_error()
                raise
            server.raise_error()
        result: Result | Sweep = open(folder)
        result._keep(temporary)
        return result
