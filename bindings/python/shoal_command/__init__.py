"""The `shoal` command. It stands apart from the package, so as to start without loading pandas."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that
    os.execv(Path(__file__).resolve().parents[1] / "shoal/bin/shoal", sys.argv)
