"""The built program and the scenarios' results, as tests/support/program.hpp has them for C++."""

import csv
import fcntl
import io
import os
import re
import subprocess
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["SHOAL_BUILD"])


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}"
    return done.stdout


def shoal(*arguments):
    return output_of(BUILD / "shoal", *arguments)


def code_blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (SOURCE / page).read_text(), re.S | re.M)


def temporary_folder(add_cleanup):
    folder = tempfile.TemporaryDirectory()
    add_cleanup(folder.cleanup)
    return Path(folder.name)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def scenario_results(name):
    folder = Path(os.environ["SHOAL_RESULTS"])
    folder.mkdir(parents=True, exist_ok=True)
    file = folder / f"{name}.h5"
    with (folder / f"{name}.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not file.exists():
            shoal("run", SOURCE / "scenarios" / name / "study.toml", "-o", file, "--restart")
    return file
