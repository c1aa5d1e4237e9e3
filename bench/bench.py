"""Measures the figures of docs/performance.md. scripts/bench.sh builds what this needs."""

import argparse
import csv
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

import class_steps
import inside_yelloweye
from gpu_counts import GpuCounts
from timing import Command, best_of, run

ROOT = Path(__file__).resolve().parents[1]
REX = ROOT / "scenarios/rex-sole"
SCENARIOS = ("rex-sole", "yelloweye-outside", "bluefin", "skipjack", "snow-crab")
YEARS = 50
ONE: Command = ["--threads", "1"]
TWO: Command = ["--threads", "2"]
METRICS: Command = ["--store", "metrics"]


def show(name: str, figure: str) -> None:
    print(f"  {name:<54}{figure}", flush=True)


def steps(key: str, low: float, high: float, count: int) -> str:
    return f"{key} = {{ from = {low}, to = {high}, steps = {count} }}"


class Bench:
    def __init__(self, build: Path, other: Path | None, folder: Path) -> None:
        self.build, self.other, self.folder = build, other, folder
        self.output = folder / "output.h5"

    @cached_property
    def yardstick(self) -> float:
        outputs = [run([self.build / "bench/yardstick", "20000"]).output for _ in range(5)]
        rate = max(float(output.splitlines()[-1].split()[0]) for output in outputs)
        show("Yardstick", f"{rate:,.0f} trajectory-years/s")
        return rate

    @cached_property
    def conditioned(self) -> Path:
        file = self.folder / "conditioned.h5"
        run([self.build / "shoal", "condition", REX / "study.toml", "-o", file])
        return file

    @cached_property
    def kept_years(self) -> int:
        """Trajectory-years for each procedure of the grid. Rejected replicates do not count."""
        arguments = ["--series", "ssb", "--mp", "FMSYref"]
        run(self.shoal("run", REX / "study.toml", "--conditioned", self.conditioned, *arguments))
        rows = csv.DictReader(
            run([self.build / "shoal", "export", self.output, "--metrics"]).output.splitlines()
        )
        robustness = ("lightly_fished", "rising_m")
        kept = {(row["om"], row["replicate"]) for row in rows if row["value"] not in ("", "NA")}
        return YEARS * sum(om not in robustness for om, _ in kept)

    def shoal(self, *arguments: str | Path) -> Command:
        return [self.build / "shoal", *arguments, "--backend", "cpu", "-q", "--force", "-o", self.output]

    def grid(self, entry: str, *flags: str | Path) -> Command:
        """The tuning grid's six models with other procedures."""
        settings = ["--conditioned", str(self.conditioned), "--set", f"mp.grid = {{ {entry} }}"]
        return self.shoal("run", REX / "tuning-grid.toml", *settings, *flags)

    def targets(self, count: int, *flags: str | Path) -> Command:
        axes = steps("x", 0.6, 1.4, count // 20) + ", " + steps("w", 0.3, 0.8, 20)
        return self.grid(f"rule = 'index_target', {axes}", *flags)

    def rate(self, per_second: float) -> str:
        ratio = per_second / self.yardstick
        return f"{per_second / 1e6:.2f} million trajectory-years/s, {ratio:.1f} x yardstick"

    def kernel(self) -> None:
        count = 2000
        plain = self.targets(count, *METRICS)
        commands = [[*plain, *ONE], [*plain, *TWO], [*plain, *ONE, "--no-checkpoints"]]
        one, two, unsaved = best_of(3, *commands)
        rate = count * self.kept_years / one.seconds
        show(f"Whole run of {count:,} procedures, one thread", self.rate(rate))
        show("Two threads against one", f"{one.seconds / two.seconds:.2f} x")
        show("Cost of checkpoints", f"{one.seconds / unsaved.seconds - 1:+.1%}")
        peak = max(float(run([self.build / "bench/peak"]).output.split()[0]) for _ in range(3))
        counted = run([self.build / "bench/count_operations", REX / "tuning-grid.toml", self.conditioned])
        operations, instructions = map(float, counted.output.split())
        show("Peak multiply-add rate of one core", f"{peak / 1e9:.1f} GFLOP/s")
        show(
            f"Share of it, at {operations:.0f} operations a trajectory-year",
            f"{rate * operations / peak:.0%}",
        )
        show(
            f"Share of its slots, at {instructions:.0f} instructions", f"{2 * rate * instructions / peak:.0%}"
        )

    def age_classes(self) -> None:
        commands = []
        for grid in class_steps.GRIDS:
            study = ROOT / "scenarios" / grid.scenario / "study.toml"
            part: Command = [study, "--om", grid.om, "--replicates", str(class_steps.REPLICATES)]
            run(self.shoal("condition", *part))
            fits = self.output.rename(self.folder / f"{grid.scenario}.h5")
            flags = [*class_steps.settings(grid), *METRICS, *ONE]
            commands.append(self.shoal("run", *part, "--conditioned", fits, *flags))
        costs = [
            1e9 * timing.processor_seconds / (grid.class_steps * grid.procedures * class_steps.REPLICATES)
            for grid, timing in zip(class_steps.GRIDS, best_of(3, *commands), strict=True)
        ]
        for grid, cost in zip(class_steps.GRIDS, costs, strict=True):
            show(
                f"One class for one step, {grid.scenario}", f"{cost:.2f} ns, {cost / costs[0]:.2f} x rex sole"
            )

    def gpu(self) -> None:
        if not shutil.which("nvcc"):
            return show("A card's counts", "skipped: there is no nvcc")
        GpuCounts(self.build.resolve(), self.folder, show).report()

    def against(self) -> None:
        if not self.other:
            return show("Against another build", "skipped: name one with --against")
        # Both builds read the older one's studies and fits, which must open in every later release.
        rex = self.other.parent / "scenarios/rex-sole"
        fits = self.folder / "older.h5"
        run([self.other / "shoal", "condition", rex / "study.toml", "-o", fits])
        grid = f"mp.grid = {{ rule = 'index_target', {steps('x', 0.6, 1.4, 1000)} }}"
        flags: Command = ["--conditioned", fits, "--set", grid, *METRICS, *ONE]
        jobs = {
            "Rex sole's grid": self.shoal("run", rex / "tuning-grid.toml", *flags),
            "Rex sole's fits": self.shoal("condition", rex / "study.toml", *ONE),
            "Rex sole's study": self.shoal("run", rex / "study.toml", *ONE),
            "Yelloweye's study": self.shoal("run", rex.parent / "yelloweye-outside/study.toml", *ONE),
        }
        summary = [word if word != "metrics" else "summary" for word in jobs["Rex sole's grid"]]
        ours, theirs = (
            timing.processor_seconds
            for timing in best_of(3, summary, [self.other / "shoal", *jobs["Rex sole's grid"][1:]])
        )
        show("The grid's summary, against the other's metrics", f"{theirs / ours:.2f} x as fast")
        for name, command in jobs.items():
            timings = best_of(3, command, [self.other / "shoal", *command[1:]])
            ours, theirs = (timing.processor_seconds for timing in timings)
            show(f"{name}, one thread", f"{ours:.2f} s against {theirs:.2f} s, {ours / theirs:.2f} x")

    def ranks(self) -> None:
        if not shutil.which("mpirun") or "libmpi" not in run(["ldd", self.build / "shoal"]).output:
            return show("Two ranks against one", "skipped: built without MPI")
        local = ["--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader"]
        local += ["--mca", "oob_tcp_if_include", "lo"]
        job = self.targets(4000, *METRICS, *ONE)
        one, two = best_of(3, ["mpirun", *local, "-n", "1", *job], ["mpirun", *local, "-n", "2", *job])
        show("Two one-thread ranks against one", f"{one.seconds / two.seconds:.2f} x")

    def storage(self) -> None:
        count = 400
        series = self.targets(count, *ONE, "--series", "ssb,catch,tac,f")
        for name, flags in (("no compression", ["--compression", "0"]), ("default compression", [])):
            bare, stored = best_of(2, self.targets(count, *ONE, *METRICS), [*series, *flags])
            size = self.output.stat().st_size / 1e6
            show(f"Four series, {name}", f"{stored.seconds / bare.seconds:.2f} x metrics only, {size:.0f} MB")

    def rules(self) -> None:
        many = 600
        status = "mean(survey, y - 5:y - 1) / mean(survey, 2010:2019)"
        share = "if(s >= 0.2, 0.5 + 0.5 * (s - 0.2) / (1 - 0.2), 0.5 * (s / 0.2) ^ 2)"
        change = "clamp(lambda * slope(log(survey), y - 6:y - 1), -0.2, 0.2)"
        x, gain = steps("x", 0.6, 1.4, many), steps("lambda", 0.3, 1.2, many)
        f_share = steps("f_msy_share", 0.8, 1, many)
        delay_rule = "rule = 'ramp', assessment = 'delay_difference'"
        entries = [
            f"rule = 'index_target', {x}",
            f"rule = 'formula', {x}, let.s = '{status}', tac = 'x * mean(catch, 2015:2019) * {share}'",
            f"rule = 'catch_slope', years = 6, {gain}",
            f"rule = 'formula', {gain}, tac = 'catch[y - 1] * (1 + {change})'",
            f"rule = 'surplus_production', ramp = [0.4, 0.6], r_prior = [0.5, 0.1], {f_share}",
            f"rule = 'formula', {steps('effort', 0.6, 1.4, many)}",
            f"{delay_rule}, max_increase = 0.1, {steps('f_msy_share', 0.2, 0.3, many)}",
            f"{delay_rule}, {f_share}",
        ]
        timings = best_of(2, *(self.grid(entry, *METRICS, *ONE) for entry in entries))
        target, target_formula, slope, slope_formula, production, effort, delay, collapsing = (
            timing.seconds for timing in timings
        )
        show("index_target as a formula, against built in", f"{target / target_formula:.0%} of the speed")
        show("catch_slope as a formula, against built in", f"{slope / slope_formula:.0%} of the speed")
        show("surplus_production against index_target", f"{target / production:.0%} of the speed")
        show("An effort rule against index_target", f"{target / effort:.0%} of the speed")
        show("Delay-difference against index_target", f"{target / delay:.0%} of the speed")
        show("  fishing so hard that the stock collapses", f"{target / collapsing:.0%} of the speed")

    def forecast(self) -> None:
        x, f_msy = steps("x", 0.6, 1.4, 600), steps("f_msy", 0.1, 0.3, 600)
        rules = [
            f"rule = 'index_target', {x}",
            f"rule = 'formula', {x}, assessment = 'shortcut', tac = 'catch_at_f(0.5 * x * estimated_f_msy)'",
            f"rule = 'ices_advice', {f_msy}, b_trigger = 500, assessment = 'shortcut'",
        ]
        for interval, lag in ((2, 1), (2, 2), (1, 2)):
            timing = f"interval = {interval}, data_lag = {lag}"
            timings = best_of(2, *(self.grid(f"{rule}, {timing}", *METRICS, *ONE) for rule in rules))
            target, formula, ices = (one.seconds for one in timings)
            show(
                f"A shortcut's forecast, {timing}",
                f"{target / formula:.0%} of index_target's speed; {target / ices:.0%} as ices_advice",
            )

    def conditioning(self) -> None:
        fits, whole = best_of(
            3, self.shoal("condition", REX / "study.toml", *ONE), self.shoal("run", REX / "study.toml", *TWO)
        )
        each = fits.seconds / 2000
        show(
            "One rex sole fit",
            f"{1000 * each:.2f} ms, {each * self.yardstick:,.0f} yardstick trajectory-years",
        )
        show("The published study, two threads", f"{whole.seconds:.1f} s, {whole.megabytes:.0f} MB")
        data = ROOT.parent / "shared/data/yelloweye-inside"
        if not data.exists():
            return show("250 inside yelloweye fits", "skipped: the data in ../shared are absent")
        study = inside_yelloweye.write_study(data, self.folder / "inside")
        show(
            "250 inside yelloweye fits, two threads",
            f"{run(self.shoal('condition', study, *TWO)).seconds:.1f} s",
        )

    def scenarios(self) -> None:
        for name in SCENARIOS:
            study = ROOT / "scenarios" / name / "study.toml"
            whole = run(self.shoal("run", study, *TWO))
            speed = run(
                [self.build / "shoal", "speed", study, "--conditioned", self.output, "--backend", "cpu", *ONE]
            )
            rate = float(speed.output.split()[-2].replace(",", ""))
            show(
                name,
                f"{rate / 1e6:.2f} million trajectory-years/s a thread; study {whole.seconds:.1f} s on two",
            )

    def sweep(self) -> None:
        grid = self.shoal("run", REX / "tuning-grid.toml", *METRICS, *TWO)
        usual = run(grid)
        show("10,000 procedures, conditioning included", f"{usual.seconds:.0f} s, {usual.megabytes:.0f} MB")
        show("Its results file", f"{self.output.stat().st_size / 1e6:.0f} MB")

    def huge_sweep(self) -> None:
        usual, huge = (run(self.targets(count, *METRICS, *TWO)) for count in (10_000, 100_000))
        show(
            "100,000 procedures against 10,000",
            f"{huge.seconds / usual.seconds:.1f} x, {huge.megabytes:.0f} MB",
        )

    def scaling(self) -> None:
        base = self.shoal("run", REX / "tuning-grid.toml", "--om", "ceq200", *METRICS, *ONE)
        base += ["--set", f"mp.grid = {{ rule = 'index_target', {steps('x', 0.6, 1.4, 400)} }}"]
        usual = run(base)
        for name, setting in (
            ("ages", "stock.ages = [1, 270]"),
            ("years", "projection.years = 500"),
            ("replicates", "replicates = 2500"),
        ):
            more = run([*base, "--set", setting])
            ratios = more.seconds / usual.seconds, more.megabytes / usual.megabytes
            show(f"Ten times the {name}", f"{ratios[0]:.1f} x the time, {ratios[1]:.1f} x the memory")


def main() -> None:
    parts: list[Callable[[Bench], None]] = [
        *(Bench.kernel, Bench.age_classes, Bench.gpu, Bench.against, Bench.ranks),
        *(Bench.storage, Bench.rules, Bench.forecast, Bench.conditioning),
        *(Bench.scenarios, Bench.scaling, Bench.sweep, Bench.huge_sweep),
    ]
    names = [part.__name__ for part in parts]
    parser = argparse.ArgumentParser(prog="scripts/bench.sh", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(names)}; default: all")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--against", type=Path, metavar="BUILD", help="the build folder of an older checkout")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(names):
        parser.error(f"there is no part {unknown.pop()}; use {', '.join(names)}")

    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{model[1] if model else 'This processor'}, {len(os.sched_getaffinity(0))} cores")
    with tempfile.TemporaryDirectory(dir=arguments.build) as folder:
        bench = Bench(arguments.build, arguments.against, Path(folder))
        for part in parts:
            if not arguments.parts or part.__name__ in arguments.parts:
                print(part.__name__)
                part(bench)


if __name__ == "__main__":
    main()
