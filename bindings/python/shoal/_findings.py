"""What tuning, advice, reference points and an import give. Printing one shows what the program would."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ._values import as_frame

if TYPE_CHECKING:
    from . import _core


class _Finding:
    def __init__(self, finding: _core.Finding) -> None:
        self.text: str = finding[0]
        self._frames = {name: as_frame(columns) for name, columns in finding[1].items()}
        self.notes: list[str] = list(self._frames["notes"]["note"])

    def __repr__(self) -> str:
        return self.text


class Tuning(_Finding):
    def __init__(self, finding: _core.Finding) -> None:
        super().__init__(finding)
        self.goals: pd.DataFrame = self._frames["goals"]
        """goal, met, remarks, and the `entry` to put under [mp]."""
        self.parameters: pd.DataFrame = self._frames["parameters"]
        """goal, parameter, value and se. For a goal that is not met, the nearest."""
        self.metrics: pd.DataFrame = self._frames["metrics"]
        """Each metric at those values, on the study's replicates and on fresh ones."""
        self.met: bool = bool(self.goals["met"].all())


class Advice(_Finding):
    def __init__(self, finding: _core.Finding) -> None:
        super().__init__(finding)
        self.tacs: pd.DataFrame = self._frames["tacs"]
        """mp, area, year, tac and kept_last_tac."""
        self.steps: pd.DataFrame = self._frames["steps"]
        """Each step of each rule's working."""
        self.circumstances: pd.DataFrame = self._frames["circumstances"]
        """Each new observation against what was projected, if `results` was given."""
        self.figure: str = finding[2]
        """Those checks, as the text of an SVG file."""


class ReferencePoints(_Finding):
    def __init__(self, finding: _core.Finding) -> None:
        super().__init__(finding)
        self.points: pd.DataFrame = self._frames["points"]
        """om, trigger, point, f, its se, and the median yield and ssb there."""
        self.curves: pd.DataFrame = self._frames["curves"]
        """Yield, SSB and risk at each F of the grid."""
        self.verdicts: pd.DataFrame = self._frames["verdicts"]
        """Whether each operating model's FMSY is defined and precautionary."""
        self.figure: str = finding[2]
        """The curves, as the text of an SVG file."""


class Imported(_Finding):
    def __init__(self, finding: _core.Finding, study: Path) -> None:
        super().__init__(finding)
        self.study: Path = study
        """The study file that was written."""
        self.gaps: pd.DataFrame = self._frames["gaps"]
        """How far Shoal is from each of the assessment's own results."""

    def __fspath__(self) -> str:
        return str(self.study)
