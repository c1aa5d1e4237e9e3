"""What a card would be asked to do, counted by tests/ptxsim. docs/performance.md has the method."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import class_steps
from timing import Command, best_of, run

ROOT = Path(__file__).resolve().parents[1]
YEARS = {"rex-sole": 50, "yelloweye-outside": 63, "bluefin": 30, "skipjack": 20}
SWEEPS = {"rex-sole": 16_000, "yelloweye-outside": 1000}
THREADS_PER_BLOCK, WARP = 128, 32


@dataclass
class GpuCounts:
    build: Path
    folder: Path
    show: Callable[[str, str], None]

    def report(self) -> None:
        run([ROOT / "tests/ptxsim/build", self.build, self.build / "tests/ptxsim"])
        for grid in class_steps.GRIDS:
            if grid.scenario in SWEEPS:
                self.feeding(replace(grid, procedures=SWEEPS[grid.scenario]))
        for grid in class_steps.GRIDS:
            self.traffic(replace(grid, procedures=WARP))

    def command(self, grid: class_steps.Grid, replicates: int, backend: str, *settings: str) -> Command:
        study = ROOT / "scenarios" / grid.scenario / "study.toml"
        part: Command = [study, "--om", grid.om, "--replicates", str(replicates), "-q", "--force"]
        fits = self.folder / f"{grid.scenario}-{replicates}.h5"
        if not fits.exists():
            run([self.build / "shoal", "condition", *part, "-o", fits])
        program: Command = ["env", *settings, self.build / "tests/ptxsim/shoal", "run", *part]
        flags: Command = ["--conditioned", fits, "--store", "summary", "--backend", backend]
        return [*program, *flags, *class_steps.settings(grid), "-o", self.folder / "output.h5"]

    def counts(self, command: Command) -> tuple[str, str]:
        """The simulator's report, and its part on the trajectory kernel."""
        file = self.folder / "counts.txt"
        run(["env", f"PTXSIM_REPORT={file}", *command])
        report = file.read_text()
        return report, next(part for part in report.split("\nkernel ") if "trajector" in part.split("\n")[0])

    def feeding(self, grid: class_steps.Grid) -> None:
        few = replace(grid, procedures=grid.procedures // 10)
        skipped = [self.command(size, 256, "cuda", "PTXSIM_SKIP_KERNELS=1") for size in (grid, few)]
        on_cpu = [self.command(size, 256, "cpu") for size in (grid, few)]
        times = [timing.processor_seconds for timing in best_of(5, *skipped, *on_cpu)]
        host, cpu = (1e6 * (times[i] - times[i + 1]) / (grid.procedures - few.procedures) for i in (0, 2))
        name = f"{grid.procedures:,} procedures of {grid.scenario}"
        self.show(f"Host time for each, {name}", f"{host:.0f} us against {cpu:.0f} us, {host / cpu:.1%}")
        report, kernel = self.counts(skipped[0])
        threads = THREADS_PER_BLOCK * number(r"mean ([\d.]+)", kernel)
        self.show("  Threads in a launch, on average", f"{threads:,.0f}")
        self.show("  Device allocations", f"{number(r'cudaMalloc +([0-9]+)', report):.0f}")

    def traffic(self, grid: class_steps.Grid) -> None:
        replicates = 4
        _, kernel = self.counts(self.command(grid, replicates, "cuda"))
        years = YEARS[grid.scenario] * grid.procedures * replicates
        loaded = number(r"global bytes loaded +(\d+)", kernel)
        broadcast = number(r"uniform bytes loaded +(\d+)", kernel) / WARP
        instructions = number(r"instructions +(\d+)", kernel)
        self.show(
            f"A trajectory-year of {grid.scenario}",
            f"{(loaded + broadcast) / years / 1e3:.2f} kB loaded, {instructions / years:,.0f} instructions",
        )


def number(pattern: str, text: str) -> float:
    found = re.search(pattern, text)
    if not found:
        raise SystemExit(f"The simulator's report has no line like {pattern}.")
    return float(found[1])
