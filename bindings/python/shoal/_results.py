"""A results file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict

import pandas as pd
import xarray as xr

from . import _core
from ._calls import RunOptions, warn, watched
from ._document import Document
from ._values import Names, PathLike, as_array, as_frame, conditions, names

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Selection(TypedDict, total=False):
    """`where` has a factor's levels, or a parameter's value or range: {"m": "low", "x": (0.8, 1.2)}."""

    oms: Names
    mps: Names
    where: Mapping[str, Any]


def _keywords(chosen: Selection, **others: object) -> dict[str, Any]:
    known = dict(
        oms=names(chosen.get("oms")), mps=names(chosen.get("mps")), where=conditions(chosen.get("where"))
    )
    return {**chosen, **known, **others}


class Results:
    """A results file, or a conditioning. It may be given wherever its path may."""

    def __init__(self, path: PathLike) -> None:
        self.path: Path = Path(path).absolute()
        self._file = _core.Results(self.path)

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        return f"shoal.Results({str(self.path)!r})"

    def __str__(self) -> str:
        return watched(self._file.summary, {})

    def __reduce__(self) -> tuple[type[Results], tuple[Path]]:
        return Results, (self.path,)

    @property
    def oms(self) -> list[str]:
        return self._file.oms()

    @property
    def mps(self) -> list[str]:
        return self._file.mps()

    @property
    def metrics(self) -> list[str]:
        return self._file.metrics()

    @property
    def notes(self) -> list[str]:
        """What the results rest on."""
        return list(self.about("notes")["note"])

    @property
    def satisfactory(self) -> list[str]:
        """The candidates that meet every limit, the best first."""
        mps = self.about("mps")
        return list(mps.loc[mps["satisfactory"] & ~mps["reference"], "mp"])

    def about(self, topic: str) -> pd.DataFrame:
        """study, oms, mps, metrics, series, fits, events, retrospective or notes."""
        return as_frame(self._file.about(topic))

    def table(
        self,
        *,
        metrics: Names = None,
        by: str | None = None,
        new_metrics: PathLike | Mapping[str, Any] | None = None,
        **chosen: Unpack[Selection],
    ) -> pd.DataFrame:
        """om, mp, metric, value and se, with reference_mean and reference_worst among the oms.

        `new_metrics` are computed from the stored series: a shipped set, a file, or a [metric] table.
        """
        source = Document({"metric": new_metrics}).text if isinstance(new_metrics, Mapping) else new_metrics
        options = _keywords(chosen, metrics=names(metrics), by=by, new_metrics=source and str(source))
        columns, notes = watched(lambda call: self._file.table(options, call), {})
        warn(notes)
        frame = as_frame(columns)
        frame.attrs["notes"] = notes
        return frame

    def describe(
        self,
        *,
        metrics: Names = None,
        by: str | None = None,
        rank: str | None = None,
        top: int | None = None,
        compare: tuple[str, str] | None = None,
        **chosen: Unpack[Selection],
    ) -> str:
        """What `shoal table` prints."""
        options = _keywords(chosen, metrics=names(metrics), by=by, rank=rank, top=top, compare=compare)
        return watched(lambda call: self._file.describe(options, call), {})

    def history(self, series: str = "ssb", **chosen: Unpack[Selection]) -> xr.DataArray:
        """By om, replicate and year. A rejected replicate is NaN."""
        return as_array(self._file.series(_core.SeriesGroup.history, series, _keywords(chosen)), series)

    def projection(self, series: str = "ssb", **chosen: Unpack[Selection]) -> xr.DataArray:
        """By om, mp, replicate and year."""
        return as_array(self._file.series(_core.SeriesGroup.projection, series, _keywords(chosen)), series)

    def reference(self, series: str = "ssb_msy", **chosen: Unpack[Selection]) -> xr.DataArray:
        """A reference point by om, replicate and year, in the history and the projection."""
        return as_array(self._file.series(_core.SeriesGroup.reference, series, _keywords(chosen)), series)

    def metric_values(self, **chosen: Unpack[Selection]) -> xr.DataArray:
        """By om, mp, replicate and metric."""
        return as_array(watched(lambda call: self._file.metric_values(_keywords(chosen), call), {}), "value")

    def parameters(self) -> xr.DataArray:
        """What was drawn, by om, replicate and parameter."""
        return as_array(self._file.parameters(), "value")

    def replay(self, replicate: int, *, om: str = "", mp: str = "") -> str:
        """What the rule saw and decided in one trajectory. Replicates count from 1."""
        return self._file.replay(om, mp, replicate - 1)

    def export(
        self,
        out: PathLike,
        *,
        series: Names = None,
        quantiles: Sequence[float] | None = None,
        metrics: bool = False,
        replicates: int | None = None,
        force: bool = False,
        **chosen: Unpack[Selection],
    ) -> Path:
        """Write series, their quantiles, or each replicate's metrics as tidy CSV."""
        options = _keywords(
            chosen, series=names(series), quantiles=quantiles, metrics=metrics, replicates=replicates
        )
        watched(lambda call: self._file.write_csv(Path(out), options, call), {"force": force})
        return Path(out)

    def report(
        self,
        out: PathLike,
        *,
        mps: Names = None,
        rank: str | None = None,
        language: Literal["en", "fr", "es"] = "en",
        force: bool = False,
    ) -> Path:
        """Write the report's page. `mps` get every figure; by default the best do."""
        options = dict(mps=names(mps), rank=rank, language=language)
        watched(lambda call: self._file.write_report(Path(out), options, call), {"force": force})
        return Path(out)


class Part(Results):
    """What a shard wrote. It can only be merged."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).absolute()

    def __getattr__(self, name: str) -> _core.Results:
        if name == "_file":
            return _core.Results(self.path)  # raises the program's own explanation
        raise AttributeError(name)

    def __reduce__(self) -> tuple[type[Results], tuple[Path]]:
        return Part, (self.path,)


def merge(parts: Iterable[PathLike], out: PathLike, **options: Unpack[RunOptions]) -> Results:
    """Join the parts that `run(shard=I, shards=N)` wrote."""
    paths = [Path(part) for part in parts]
    watched(lambda call: _core.merge(paths, Path(out), call), options)
    return Results(out)
