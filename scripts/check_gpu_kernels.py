"""Print what ptxas said of each GPU kernel, and fail if the rex sole kernel is out of bounds.

Usage: check_gpu_kernels.py build/ptxas.log
"""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

# Resident warps for each multiprocessor, from the CUDA C++ Programming Guide.
MOST_WARPS = {"sm_75": 32, "sm_80": 64, "sm_90": 64}
REGISTER_FILE = 65536
WARPS_IN_BLOCK = 4
POPULATIONS = ("Simple", "General", "Pooled", "Cycle")
ENTRY = re.compile(
    r"Compiling entry function '(\w+)' for '(\w+)'.*?(\d+) bytes stack frame, "
    r"(\d+) bytes spill stores, (\d+) bytes spill loads.*?Used (\d+) registers",
    re.DOTALL,
)


@dataclass
class Kernel:
    population: str
    architecture: str
    local_bytes: int
    spilled_bytes: int
    registers: int

    @property
    def occupancy(self) -> float:
        """The share of the resident warps that the registers allow, in whole blocks."""
        each_warp = -(-self.registers // 8) * 8 * 32
        warps = REGISTER_FILE // each_warp // WARPS_IN_BLOCK * WARPS_IN_BLOCK
        return min(1.0, warps / MOST_WARPS[self.architecture])


def read_kernels(log: str) -> list[Kernel]:
    return [
        Kernel(population, architecture, int(stack), int(stores) + int(loads), int(registers))
        for name, architecture, stack, stores, loads, registers in ENTRY.findall(log)
        for shape, population in enumerate(POPULATIONS)
        if "trajectory_kernel" in name and f"KernelE{shape}E" in name and architecture in MOST_WARPS
    ]


def problems_in(kernels: list[Kernel]) -> list[str]:
    built = {(kernel.population, kernel.architecture) for kernel in kernels}
    problems = [
        f"the {population} kernel was not built for {architecture}"
        for population in POPULATIONS
        for architecture in MOST_WARPS
        if (population, architecture) not in built
    ]
    for kernel in kernels:
        if kernel.population == "Simple" and kernel.spilled_bytes:
            problems.append(f"the Simple kernel spills registers on {kernel.architecture}")
        if (kernel.population, kernel.architecture) == ("Simple", "sm_80") and kernel.occupancy < 0.25:
            problems.append("the Simple kernel allows under 25% occupancy on sm_80")
    return problems


def main() -> int:
    kernels = read_kernels(Path(sys.argv[1]).read_text())
    print("kernel   card   registers  spilled bytes  local bytes  occupancy")
    for k in sorted(kernels, key=lambda k: (POPULATIONS.index(k.population), k.architecture)):
        print(
            f"{k.population:8} {k.architecture:6} {k.registers:9} {k.spilled_bytes:14}"
            f" {k.local_bytes:12} {k.occupancy:10.0%}"
        )
    problems = problems_in(kernels)
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
