"""Grids of one empirical rule, on which the cost of one age class for one step is measured."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Grid:
    scenario: str
    om: str
    class_steps: int  # in a trajectory: classes x areas x steps
    procedures: int
    indices: str = ""


GRIDS = (
    Grid("rex-sole", "ceq200", 27 * 50, 4000),
    Grid(
        "yelloweye-outside", "base", 200 * 63, 400, "north.index = 'iphc_north', south.index = 'iphc_south'"
    ),
    Grid(
        "bluefin",
        "recruitment=steady/biology=A/scale=low_low",
        140 * 30,
        2000,
        "east.index = 'MED_LAR_SUV', west.index = 'GOM_LAR_SUV'",
    ),
    Grid("skipjack", "areas=one/steepness=h80/catchability=steady", 96 * 20, 4000, "index = 'pl_cpue'"),
)
REPLICATES = 192


def settings(grid: Grid) -> list[str]:
    """The flags that turn a scenario into its grid."""
    steps = f"x = {{ from = 0.6, to = 1.4, steps = {grid.procedures} }}"
    entry = ", ".join(part for part in ("rule = 'index_target'", steps, grid.indices) if part)
    return ["--set", f"mp.grid = {{ {entry} }}", "--mp", "grid"]
