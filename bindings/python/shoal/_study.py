"""A study, and what can be done with one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _core
from ._calls import Options, RunOptions, warn, watched
from ._document import Document
from ._findings import Advice, ReferencePoints, Tuning
from ._results import Part, Results
from ._values import Names, PathLike, as_csv, assignments, names

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Study:
    """A study that has been read and checked.

    `source` is a TOML file, or a dict of the same keys. In a dict, a data frame may stand wherever
    a table's name does. A name is looked for among `tables`, and then in `folder`.
    The other arguments are the program's flags: `settings` are lines of TOML laid over the study.
    """

    def __init__(
        self,
        source: PathLike | Mapping[str, Any],
        *,
        tables: Mapping[str, pd.DataFrame] | None = None,
        folder: PathLike | None = None,
        replicates: int | None = None,
        seed: int | None = None,
        oms: Names = None,
        mps: Names = None,
        settings: Names = None,
    ) -> None:
        options = dict(
            replicates=replicates, seed=seed, oms=names(oms), mps=names(mps), settings=names(settings)
        )
        if isinstance(source, Mapping):
            document = Document(source)
            files = {name: as_csv(table) for name, table in (tables or {}).items()}
            files |= document.tables | {"study.toml": document.text.encode()}
            self._study = _core.Study.from_memory(files, Path(folder or "."), options)
        elif tables is None and folder is None:
            self._study = _core.Study.from_file(Path(source), options)
        else:
            raise _core.InputError("tables and folder go with a dict. A study file's tables lie beside it.")
        self.name: str = self._study.name()
        self.notes: list[str] = self._study.notes()
        warn(self.notes)

    def __repr__(self) -> str:
        return f"<shoal.Study {self.name!r}>"

    @property
    def oms(self) -> list[str]:
        return self._study.oms()

    @property
    def mps(self) -> list[str]:
        return self._study.mps()

    @property
    def metrics(self) -> list[str]:
        return self._study.metrics()

    def save(self, folder: PathLike, *, force: bool = False) -> None:
        """Write the TOML and its tables, for the program to run. The flags above are not in them."""
        files = self._study.files()
        if outside := [name for name in files if Path(name).is_absolute() or ".." in Path(name).parts]:
            raise _core.InputError(f"{outside[0]} lies outside the study's folder. Give it as a data frame.")
        _core.write_folder(Path(folder), files, force)

    def check(self, **options: Unpack[RunOptions]) -> str:
        """The run's size, and the time, memory and disk to expect."""
        return watched(self._study.check, options)

    def condition(self, out: PathLike, *, retrospective: int = 0, **options: Unpack[RunOptions]) -> Results:
        """Only fit the operating models. Later calls reuse the fits with `conditioned=`."""
        watched(
            lambda call: self._study.condition(Path(out), call), {**options, "retrospective": retrospective}
        )
        return Part(out) if options.get("shards") else Results(out)

    def run(self, out: PathLike, **options: Unpack[RunOptions]) -> Results:
        """Condition, project and write `out`. After Ctrl-C, the same call resumes."""
        watched(lambda call: self._study.run(Path(out), call), options)
        return Part(out) if options.get("shards") else Results(out)

    def tune(
        self,
        mp: str,
        vary: Mapping[str, tuple[float, float]],
        target: Mapping[str, float | Sequence[float]] | None = None,
        *,
        maximise: str | None = None,
        minimise: str | None = None,
        limits: Names = None,
        **options: Unpack[Options],
    ) -> Tuning:
        """Find the parameters that meet `target`, or the best within `limits` such as "LT_LRP>0.9"."""
        request = dict(
            mp=mp,
            vary=assignments(vary, ":"),
            target=assignments(target, ","),
            maximise=maximise,
            minimise=minimise,
            limits=names(limits),
        )
        tuning = Tuning(watched(lambda call: self._study.tune(request, call), options))
        missed = tuning.goals.loc[~tuning.goals["met"], "goal"]
        warn(
            [*tuning.notes, *(f"{goal} cannot be reached. These are the nearest values." for goal in missed)]
        )
        return tuning

    def advise(
        self,
        *,
        year: int | None = None,
        last_tac: float | Mapping[str, float] | None = None,
        new_catch: PathLike | pd.DataFrame | None = None,
        new_indices: PathLike | pd.DataFrame | None = None,
        off_cycle: bool = False,
        results: PathLike | None = None,
        level: float = 0.95,
        past_tac: Mapping[Any, float] | None = None,
        new_data: Mapping[str, PathLike | pd.DataFrame] | None = None,
        **options: Unpack[Options],
    ) -> Advice:
        """Apply the procedures to the real data. With `results`, check new observations against them.

        `past_tac` is by year, or by "AREA.YEAR". `new_data` has other tables, by their keys in [data].
        """
        tacs = (
            assignments(last_tac, "")
            if isinstance(last_tac, Mapping)
            else None
            if last_tac is None
            else [str(last_tac)]
        )
        request: dict[str, Any] = dict(
            year=year, last_tac=tacs, off_cycle=off_cycle, results=results, level=level, files={}
        )
        for key, table in (("new_catch", new_catch), ("new_indices", new_indices)):
            request[key] = key if isinstance(table, pd.DataFrame) else table
            if isinstance(table, pd.DataFrame):
                request["files"][key] = as_csv(table)
        request["past_tac"] = [f"{key}={tonnes}" for key, tonnes in (past_tac or {}).items()]
        request["new_data"] = []
        for key, later in (new_data or {}).items():
            if isinstance(later, pd.DataFrame):
                request["files"][key] = as_csv(later)
            request["new_data"].append(f"{key}={key if isinstance(later, pd.DataFrame) else Path(later)}")
        advice = Advice(watched(lambda call: self._study.advise(request, call), options))
        warn(advice.notes)
        return advice

    def reference_points(
        self,
        *,
        blim: float | None = None,
        b_trigger: float | None = None,
        f_cv: float | None = None,
        f_phi: float | None = None,
        ssb_cv: float | None = None,
        curves: Names = None,
        recruitment_years: tuple[int, int] | None = None,
        f_max: float | None = None,
        steps: int | None = None,
        years: int | None = None,
        scored_years: int | None = None,
        stock: str | None = None,
        **options: Unpack[Options],
    ) -> ReferencePoints:
        """FMSY, its range, Fp05 and Flim by simulation. The defaults are the program's."""
        request = dict(
            blim=blim,
            b_trigger=b_trigger,
            f_cv=f_cv,
            f_phi=f_phi,
            ssb_cv=ssb_cv,
            curves=names(curves),
            recruitment_years=recruitment_years and ":".join(map(str, recruitment_years)),
            f_max=f_max,
            steps=steps,
            years=years,
            scored_years=scored_years,
            stock=stock,
        )
        points = ReferencePoints(watched(lambda call: self._study.reference_points(request, call), options))
        warn(points.notes)
        return points
