"""A study that is a dict, as TOML and tables."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._core import InputError
from ._values import as_csv

KeyPath = tuple[str, ...]

# How many levels of the user's own names lie between these keys and an operating model's sections.
_MODEL_DEPTH = {"om": 2, "robustness": 2, "factor": 3}
# The keys that say what form a value has.
_FORMS = {"uniform", "normal", "lognormal", "sample", "draws", "by_year", "value", "at_age", "table"}
_FORMS |= {"by_sex", "by_stock", "lorenzen", "linf", "a", "l5", "a5", "l50", "a50"}


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(name: object) -> str:
    return str(name) if re.fullmatch(r"[A-Za-z0-9_-]+", str(name)) else _quoted(str(name))


def _is_section(path: KeyPath, keys: Mapping[str, Any]) -> bool:
    """A section merges into the base study's. Any other dict is a { ... } value, and replaces it."""
    within = path[_MODEL_DEPTH.get(path[0], 0) :]
    if len(within) < 2:
        return True
    names_a_form = bool(_FORMS & keys.keys()) or np.ndim(keys.get("beta")) == 1
    return within[0] not in ("mp", "metric") and not names_a_form


class Document:
    def __init__(self, study: Mapping[str, Any]) -> None:
        self.tables: dict[str, bytes] = {}
        self.text = "".join(f"{line}\n" for line in self._section(study, ()))

    def _section(self, keys: Mapping[str, Any], path: KeyPath) -> Iterator[str]:
        sections = []
        for key, value in keys.items():
            if isinstance(value, Mapping) and _is_section((*path, str(key)), value):
                sections.append(((*path, str(key)), value))
            elif value is not None:
                yield f"{_key(key)} = {self._value(value, (*path, str(key)))}"
        for inner, value in sections:
            yield f"\n[{'.'.join(map(_key, inner))}]"
            yield from self._section(value, inner)

    def _table(self, table: pd.DataFrame, path: KeyPath) -> str:
        """Equal frames share a file, so that parameters drawn from them share its rows."""
        text = as_csv(table)
        for name, earlier in self.tables.items():
            if earlier == text:
                return name
        name = re.sub(r"[^\w.-]", "_", "-".join(path))
        while name + ".csv" in self.tables:
            name += "_"
        self.tables[name + ".csv"] = text
        return name + ".csv"

    def _value(self, value: object, path: KeyPath) -> str:
        if isinstance(value, pd.DataFrame):
            return _quoted(self._table(value, path))
        if isinstance(value, str | os.PathLike):
            return _quoted(os.fspath(value))
        if isinstance(value, bool | np.bool_):
            return "true" if value else "false"
        if isinstance(value, int | np.integer):
            return str(value)
        if isinstance(value, float | np.floating):
            return repr(float(value))
        if isinstance(value, Mapping):
            pairs = ((key, inner) for key, inner in value.items() if inner is not None)
            return "{ " + ", ".join(f"{_key(k)} = {self._value(v, (*path, str(k)))}" for k, v in pairs) + " }"
        if isinstance(value, Iterable) and not isinstance(value, bytes | set):
            return "[" + ", ".join(self._value(item, path) for item in value) + "]"
        raise InputError(
            f"{'.'.join(path)} cannot be {value!r}. Give a number, text, a list, a dict or a data frame."
        )
