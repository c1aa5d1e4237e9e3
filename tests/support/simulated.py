"""The program linked against tests/ptxsim, which runs its PTX in place of a card."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import h5py
from built import BUILD

PROGRAM = BUILD / "tests/ptxsim/shoal"


def datasets(path):
    found = {}

    def keep(name, item):
        if isinstance(item, h5py.Dataset):
            values = item[...]
            found[name] = values.tolist() if values.dtype.hasobject else values.tobytes()

    with h5py.File(path) as file:
        file.visititems(keep)
    return found


def tally(report, name):
    """A count of runtime calls, from the simulator's report."""
    found = re.search(rf"^ +{name} +(\d+)", report, re.MULTILINE)
    return int(found[1]) if found else 0


class SimulatedTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.output = self.folder / "cuda.h5"

    def shoal(self, *arguments, launcher=(), **settings):
        """Each keyword is a PTXSIM_ setting."""
        environment = os.environ | {f"PTXSIM_{name}": str(value) for name, value in settings.items()}
        command = [*launcher, PROGRAM, *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=False, env=environment)

    def on_card(self, *arguments, **settings):
        return self.shoal("run", *arguments, "--backend", "cuda", "--force", "-o", self.output, **settings)

    def scalar(self, *arguments):
        file = self.folder / "scalar.h5"
        done = self.shoal("run", *arguments, "--backend", "scalar", "--force", "-o", file)
        self.assertEqual(done.returncode, 0, done.stderr)
        return datasets(file)

    def assert_wrote(self, done, expected):
        self.assertEqual(done.returncode, 0, done.stderr)
        found = datasets(self.output)
        self.assertEqual([name for name in expected | found if expected.get(name) != found.get(name)], [])
