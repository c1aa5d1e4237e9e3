"""Write the base model for inside yelloweye rockfish, for the tests and the benchmarks.

Usage: inside_yelloweye.py DATA_FOLDER OUTPUT_FOLDER

The data and settings are those of DFO Research Document 2021/008. The data are not part of
this project, so the study is made from wherever they are kept.
"""

import csv
import sys
from pathlib import Path

STUDY = """
name = "Inside yelloweye rockfish"
replicates = 250

[projection]
years = 2

[data]
catch = "catch.csv"
indices = "indices.csv"
age_compositions = "ages.csv"

[conditioning]
deviations = [1948, 2014]

[stock]
ages = [1, 80]
m = { lognormal = [0.04411, 0.2] }   # the median that gives a mean of 0.045
steepness = { beta = [9.593, 5.455], range = [0.2, 1] }   # before scaling, mean 0.6375 and SD 0.12
sigma_r = 0.4
growth = { linf = 65.1, k = 0.04, t0 = -9.04 }
weight = { a = 1.31e-5, b = 3.09 }
maturity = { a50 = 14.4, a95 = 27.4, zero_through_age = 7 }

[fleet]
commercial = { selectivity = { a50 = 14.4, a95 = 21 }, age_weight = 0 }
recreational = { selectivity = { a50 = 6.7, a95 = 11.5 } }

[index]
hbll_inside = { measures = "numbers", selectivity = { l5 = 30.55, lfs = 46.29 } }
dogfish_survey = { measures = "numbers", selectivity = "hbll_inside", likelihood_weight = 4 }
cpue_1986_1990 = { selectivity = "commercial" }
cpue_1995_2001 = { selectivity = "commercial" }
cpue_2003_2005 = { selectivity = "commercial" }

[mp.steady]
rule = "constant_catch"
"""


def read(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def write(path: Path, rows: list[dict[str, str]], columns: dict[str, str]) -> None:
    """Keep some columns, under new names."""
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        writer.writerows([row[source] for source in columns.values()] for row in rows)


def write_study(data: Path, output: Path) -> Path:
    output.mkdir(parents=True, exist_ok=True)
    catch = {"year": "year", "fleet": "fleet", "catch": "catch_t"}
    write(output / "catch.csv", read(data / "catch.csv"), catch)
    indices = {"year": "year", "index": "series", "value": "index", "log_sd": "se_log"}
    write(output / "indices.csv", read(data / "indices.csv"), indices)
    sizes = {
        (row["series"], row["year"]): row["input_sample_size"]
        for row in read(data / "comp_sample_sizes.csv")
        if row["kind"] == "age"
    }
    ages = [row | {"size": sizes[row["series"], row["year"]]} for row in read(data / "age_comps.csv")]
    columns = {"year": "year", "series": "series", "age": "age", "count": "n_fish", "sample_size": "size"}
    write(output / "ages.csv", ages, columns)
    (output / "study.toml").write_text(STUDY)
    return output / "study.toml"


if __name__ == "__main__":
    write_study(Path(sys.argv[1]), Path(sys.argv[2]))
