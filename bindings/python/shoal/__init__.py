"""Management strategy evaluation for fisheries, on GPUs and CPU vector lanes.

>>> results = shoal.Study(shoal.scenario("rex-sole")).run("rex.h5")
>>> results.table()
"""

from . import _core
from ._calls import Note, Progress
from ._core import InputError, Stopped
from ._findings import Advice, Imported, ReferencePoints, Tuning
from ._results import Results, merge
from ._starting import import_assessment, init, scenario, selftest
from ._study import Study

__version__ = _core.version()
__all__ = [
    "Advice",
    "Imported",
    "InputError",
    "Note",
    "Progress",
    "ReferencePoints",
    "Results",
    "Stopped",
    "Study",
    "Tuning",
    "import_assessment",
    "init",
    "merge",
    "scenario",
    "selftest",
]
