"""Long calls: their options, their progress, and Ctrl-C."""

import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypedDict, TypeVar

from tqdm.auto import tqdm

from . import _core
from ._values import PathLike, names

T = TypeVar("T")


class Note(UserWarning):
    """What a number rests on, or what was adjusted as a study was read."""


class Progress(NamedTuple):
    stage: str
    unit: str
    done: float
    total: float
    resumed: float  # the part of `done` that an earlier run had finished
    seconds: float
    text: str


class Options(TypedDict, total=False):
    """The flags that every long call takes. `progress` is False for silence, or a function to tell."""

    backend: str
    threads: int
    double_precision: bool
    conditioned: PathLike
    progress: bool | Callable[[Progress], None]


class RunOptions(Options, total=False):
    """The further flags of the calls that write a results file. `shard` counts from 1 to `shards`."""

    store: Literal["trajectories", "metrics", "summary"]
    series: str | Sequence[str]
    store_replicates: int
    compression: int
    force: bool
    restart: bool
    update: bool
    checkpoints: bool
    shard: int
    shards: int


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, Note, stacklevel=3)


class _Bar:
    """On standard error, or in a notebook. A finished stage leaves a line, and a log gets few others."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._live = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._shown_at = 0.0

    def show(self, now: Progress) -> None:
        if now.done == 0:
            self._shown_at = 0
        elif now.done >= now.total or (not self._live and now.seconds > self._shown_at + 30):
            self.close()
            self._shown_at = now.seconds
            tqdm.write(f"{now.stage}: {now.text}", file=sys.stderr)
        elif self._live:
            if self._bar is None:
                self._bar = tqdm(total=now.total, leave=False, bar_format=now.stage + " {bar:20} {desc}")
            self._bar.n = now.done
            self._bar.set_description_str(now.text)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._bar = None


def watched(action: Callable[[_core.Call], T], options: Mapping[str, Any]) -> T:
    """Do it in another thread, so that this one can show its progress and take Ctrl-C."""
    keywords: dict[str, Any] = dict(options, series=names(options.get("series")))
    if keywords.get("conditioned") is not None:
        keywords["conditioned"] = Path(keywords["conditioned"])
    progress = keywords.pop("progress", True)
    call, bar = _core.Call(keywords), _Bar()

    def show_news() -> None:
        notes, stages = call.take_news()
        for note in notes if progress is True else ():
            tqdm.write(note, file=sys.stderr)
        for stage in stages if progress else ():
            (progress if callable(progress) else bar.show)(Progress(*stage))

    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(action, call)
            while not wait([future], timeout=0.1).done:
                show_news()
            show_news()
        except BaseException as error:
            call.stop()
            pool.shutdown()  # finished work is saved before this returns
            if isinstance(error, KeyboardInterrupt) and isinstance(future.exception(), _core.Stopped):
                raise KeyboardInterrupt(str(future.exception())) from None
            raise
        finally:
            bar.close()
    return future.result()
