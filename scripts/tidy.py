"""Run clang-tidy on every C++ source, with the flags of a configured build.

Usage: tidy.py BUILD_FOLDER [--changed [REVISION]]
"""

import argparse
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

import nanobind

ROOT = Path(__file__).resolve().parents[1]
CLANG_KNOWS = ("-I", "-D", "-mavx", "-mfma", "-std=")


def flags_of(command: str) -> list[str]:
    words = shlex.split(command)
    system = [f"-isystem{folder}" for flag, folder in pairwise(words) if flag == "-isystem"]
    return [word for word in words if word.startswith(CLANG_KNOWS)] + system


def tidy(file: str, flags: list[str]) -> bool:
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", file, "--", *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(done.stdout + done.stderr, flush=True)
    return done.returncode == 0


def changed_since(revision: str) -> set[Path]:
    commands = (["diff", "--name-only", revision], ["ls-files", "--others", "--exclude-standard"])
    listed = (subprocess.check_output(["git", *one], cwd=ROOT, text=True) for one in commands)
    return {ROOT / name for names in listed for name in names.splitlines()}


def included_by(file: Path) -> set[Path]:
    """The project's own files that a source includes, directly or not, and itself."""
    found, waiting = {file}, [file]
    while waiting:
        for name in re.findall(r'^#include ["<](.+)[">]', waiting.pop().read_text(), re.M):
            for header in (ROOT / name, ROOT / "include" / name):
                if header.is_file() and header not in found:
                    found.add(header)
                    waiting.append(header)
    return found


def covering(changed: set[Path], sources: list[str]) -> list[str]:
    """Few sources that between them hold every changed file. A header is checked through one."""
    holds = {source: included_by(Path(source)) & changed for source in sources}
    chosen: list[str] = []
    while holds and holds[best := max(holds, key=lambda source: len(holds[source]))]:
        chosen.append(best)
        holds = {source: files - holds[best] for source, files in holds.items()}
    return chosen


def jobs_of(build: Path) -> dict[str, list[str]]:
    entries = json.loads((build / "compile_commands.json").read_text())
    # clang-tidy 14 cannot parse CUDA 12 or later. All but cuda_system.cu is seen through the emulation.
    jobs = {
        entry["file"]: flags_of(entry["command"]) for entry in entries if not entry["file"].endswith(".cu")
    }
    unbuilt = [
        *ROOT.glob("tests/fuzz/*.cpp"),
        *ROOT.glob("examples/*/*.cpp"),
        ROOT / "tests/neon/run_batches.cpp",
        *ROOT.glob("kernels/cuda/no_*.cpp"),
    ]
    for file in unbuilt:
        jobs.setdefault(str(file), ["-std=c++20", f"-I{ROOT}", f"-I{ROOT}/include"])
    headers = (ROOT / "include", nanobind.include_dir(), sysconfig.get_path("include"))
    jobs[str(ROOT / "bindings/python/core.cpp")] = ["-std=c++20", *(f"-isystem{one}" for one in headers)]
    if nvcc := shutil.which("nvcc"):
        for file in ROOT.glob("tests/ptxsim/src/*.cpp"):
            jobs[str(file)] = ["-std=c++20", f"-isystem{Path(nvcc).resolve().parents[1] / 'include'}"]
    return jobs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--changed", nargs="?", const="HEAD", metavar="REVISION")
    arguments = parser.parse_args()
    jobs = jobs_of(arguments.build.resolve())
    if arguments.changed:
        jobs = {file: jobs[file] for file in covering(changed_since(arguments.changed), list(jobs))}
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(tidy, jobs, jobs.values()))) else 1


if __name__ == "__main__":
    sys.exit(main())
