"""Where a study comes from, and the check to make on a new machine."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from . import _core
from ._calls import Options, warn, watched
from ._findings import Imported
from ._values import PathLike

if TYPE_CHECKING:
    from typing_extensions import Unpack

_WORST_GAP = 0.01  # past which the program warns, too


def scenario(name: str) -> Path:
    """The study file of a published fishery that comes with Shoal, such as "rex-sole"."""
    studies = {path.parent.name: path for path in Path(__file__).parent.glob("scenarios/*/study.toml")}
    if name not in studies:
        raise _core.InputError(
            f"there is no scenario {name!r}. The choices are {', '.join(sorted(studies))}."
        )
    return studies[name]


def init(folder: PathLike, *, force: bool = False) -> Path:
    """Write a commented starter study, and return its file."""
    _core.write_folder(Path(folder), _core.starter_study(), force)
    return Path(folder) / "study.toml"


def import_assessment(
    sources: PathLike | Sequence[PathLike],
    folder: PathLike,
    *,
    weights: Sequence[float] | None = None,
    fbar_ages: tuple[int, int] | None = None,
    draws: Literal["covar", "mcmc"] | None = None,
    replicates: int | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Imported:
    """Write a study from Stock Synthesis runs or ICES stocks. `Study` takes the result."""
    paths = [Path(sources)] if isinstance(sources, str | os.PathLike) else [Path(one) for one in sources]
    ages = fbar_ages and ":".join(map(str, fbar_ages))
    request = dict(weights=weights, fbar_ages=ages, draws=draws, replicates=replicates)
    finding = watched(
        lambda call: _core.import_assessments(paths, request, Path(folder), force, call), options
    )
    imported = Imported(finding, Path(folder) / "study.toml")
    wide = imported.gaps[~(imported.gaps["share"] <= _WORST_GAP)]
    warn(f"{gap.om}: {gap.what} is {gap.share:.1%} from the assessment's." for gap in wide.itertuples())
    warn(imported.notes)
    return imported


def selftest(**options: Unpack[Options]) -> str:
    """Compare every back end present with the scalar one. Raises RuntimeError if one differs."""
    passed, text = watched(_core.selftest, options)
    if not passed:
        raise RuntimeError(text)
    return text
