"""Between Python's values and the library's."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

if TYPE_CHECKING:
    from . import _core

PathLike = str | os.PathLike[str]
Names = str | Iterable[str] | None

_FLAGS = {"met", "reference", "satisfactory", "exceptional", "kept_last_tac"}


def names(given: Names) -> list[str]:
    return [] if given is None else [given] if isinstance(given, str) else [str(name) for name in given]


def assignments(given: Mapping[str, Any] | None, separator: str) -> list[str]:
    """{"x": (1, 2)} as the command line has it: ["x=1:2"]."""
    return [f"{key}={separator.join(map(str, np.atleast_1d(value)))}" for key, value in (given or {}).items()]


def conditions(where: Mapping[str, Any] | None) -> list[str]:
    """A pair of numbers is a parameter's range, and several texts are a factor's levels."""
    return [
        assignments({key: value}, "," if np.asarray(value).dtype.kind in "UO" else ":")[0]
        for key, value in (where or {}).items()
    ]


def as_csv(table: pd.DataFrame) -> bytes:
    """Numbers keep every digit. An index is kept if it has a name."""
    if any(name is not None and name not in table.columns for name in table.index.names):
        table = table.reset_index()
    return str(table.to_csv(index=False, na_rep="NA")).encode()


def as_frame(columns: _core.Columns) -> pd.DataFrame:
    frame = pd.DataFrame(
        {name: pd.Series(own, dtype=str) if isinstance(own, list) else own for name, own in columns.items()}
    )
    return frame.astype(dict.fromkeys(_FLAGS & columns.keys(), bool))


def as_array(array: _core.Array, name: str) -> xr.DataArray:
    labels, values = array
    return xr.DataArray(values, coords=labels, dims=list(labels), name=name)
