"""Run clang-tidy on every C++ source, with the flags of a configured build.

Usage: tidy.py BUILD_FOLDER
"""

import json
import os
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


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    entries = json.loads((build / "compile_commands.json").read_text())
    # clang-tidy 14 cannot parse CUDA 12 or later. All but cuda_system.cu is seen through the emulation.
    jobs = {
        entry["file"]: flags_of(entry["command"]) for entry in entries if not entry["file"].endswith(".cu")
    }
    unbuilt = [
        *ROOT.glob("tests/fuzz/*.cpp"),
        *ROOT.glob("examples/*/*.cpp"),
        ROOT / "tests/neon/run_batches.cpp",
        ROOT / "kernels/cuda/no_cuda.cpp",
    ]
    for file in unbuilt:
        jobs.setdefault(str(file), ["-std=c++20", f"-I{ROOT}", f"-I{ROOT}/include"])
    headers = (ROOT / "include", nanobind.include_dir(), sysconfig.get_path("include"))
    jobs[str(ROOT / "bindings/python/core.cpp")] = ["-std=c++20", *(f"-isystem{one}" for one in headers)]
    if nvcc := shutil.which("nvcc"):
        for file in ROOT.glob("tests/ptxsim/src/*.cpp"):
            jobs[str(file)] = ["-std=c++20", f"-isystem{Path(nvcc).resolve().parents[1] / 'include'}"]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(tidy, jobs, jobs.values()))) else 1


if __name__ == "__main__":
    sys.exit(main())
