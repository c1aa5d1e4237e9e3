"""Runs commands and measures them."""

import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

Command = list[str | Path]


@dataclass
class Timing:
    seconds: float
    processor_seconds: float
    megabytes: float
    output: str


def run(command: Command) -> Timing:
    """The times and the peak memory of a whole process."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=out, stderr=err)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if child.returncode != 0:
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{err.read()}")
        return Timing(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, out.read())


def best_of(rounds: int, *commands: Command) -> list[Timing]:
    """Each command's fastest run. They take turns, so that a slow spell falls on all of them."""
    timings = [[run(command) for command in commands] for _ in range(rounds)]
    return [min(runs, key=lambda timing: timing.seconds) for runs in zip(*timings, strict=True)]
