"""Includes point one way, every source is built, and the digest takes all that decides a number."""

import re
import unittest
from pathlib import Path

from built import BUILD, SOURCE

# The kernels' own order. Each may include only those before it.
KERNEL_LAYERS = [
    "maths/", "operating_model/", "procedure/", "closed_loop.hpp", "batch.hpp", "trajectories.hpp",
    "summary/", "backend.hpp", "cpu/", "cuda/",
]  # fmt: skip
HOST_LAYERS = (BUILD / "layers.txt").read_text().split()
LAYERS = [
    "include/",
    *(f"kernels/{name}" for name in KERNEL_LAYERS),
    *(f"host/{name}/" for name in HOST_LAYERS),
]
EVERY_RULE = "kernels/procedure/procedure.hpp"


def path_of(name, includer):
    if name.startswith("shoal/"):
        return f"include/{name}"
    return name if "/" in name else (Path(includer).parent / name).as_posix()


def includes_of(path):
    return [
        path_of(name, path) for name in re.findall(r'^#include "(.*)"', (SOURCE / path).read_text(), re.M)
    ]


INCLUDES = {
    (name := path.relative_to(SOURCE).as_posix()): includes_of(name)
    for folder in ("include", "kernels", "host")
    for path in (SOURCE / folder).rglob("*")
    if path.suffix in (".cpp", ".hpp", ".cu")
}


def rank(path):
    return next((i for i, layer in enumerate(LAYERS) if path.startswith(layer)), None)


def fault(path, included):
    if rank(path) is None or rank(included) is None:
        return "one of them is in no layer"
    if rank(included) > rank(path):
        return "it points to a later layer"
    on_host = path.startswith("host/")
    if on_host and included.startswith("kernels/procedure/") and rank(path) < rank("host/procedure/"):
        return "the operating model knows nothing of the procedure"
    if path.startswith("host/cli/") and not included.startswith(("host/cli/", "include/")):
        return "the program uses only the public interface"
    return None


def reach(paths):
    found, left = set(), list(paths)
    while left:
        if (path := left.pop()) not in found:
            found.add(path)
            left += INCLUDES.get(path, [])
    return found


class Layers(unittest.TestCase):
    def test_includes_point_one_way(self):
        self.assertGreater(len(INCLUDES), 300)
        faults = [
            f"{path} includes {included}: {why}"
            for path, names in INCLUDES.items()
            for included in names
            if (why := fault(path, included))
        ]
        self.assertEqual(faults, [])

    def test_an_include_that_points_the_wrong_way_is_caught(self):
        for path, included in (
            ("host/study/study.cpp", "host/projection/plan.hpp"),
            ("host/operating_model/spec/spec.hpp", "host/operating_model/layout/layout.hpp"),
            ("host/operating_model/layout/layout.cpp", "kernels/procedure/settings.hpp"),
            ("kernels/operating_model/model.hpp", "kernels/procedure/settings.hpp"),
            ("kernels/cpu/trace.cpp", "host/common/text.hpp"),
            ("include/shoal/study.hpp", "host/study/study.hpp"),
            ("host/cli/main.cpp", "host/study/study.hpp"),
            ("host/elsewhere/new.cpp", "host/common/text.hpp"),
        ):
            self.assertIsNotNone(fault(path, included), f"{path} includes {included}")

    def test_one_host_source_sees_every_rule(self):
        seeing = [path for path in INCLUDES if path.startswith("host/") and EVERY_RULE in reach([path])]
        self.assertEqual(seeing, ["host/procedure/rule_set.cpp"])

    def test_every_host_source_is_built(self):
        commands = [BUILD / "compile_commands.json", *BUILD.glob("host/CMakeFiles/*/Unity/*.cxx")]
        built = "".join(path.read_text() for path in commands)
        sources = [path for path in INCLUDES if path.startswith("host/") and path.endswith(".cpp")]
        self.assertEqual([path for path in sources if path not in built], [])

    def test_the_digest_takes_all_that_a_run_rests_on(self):
        listed = (BUILD / "numerics.txt").read_text().splitlines()
        digested = {Path(line).resolve().relative_to(SOURCE).as_posix() for line in listed}
        of_a_run = [path for path in INCLUDES if rank(path) <= rank("host/run/")]
        metric_sets = [
            path.relative_to(SOURCE).as_posix() for path in SOURCE.glob("host/study/metric_sets/*")
        ]
        self.assertEqual((reach(of_a_run) | {*metric_sets, "CMakeLists.txt"}) - digested, set())
        self.assertLessEqual({"host/common/root_search.hpp", "kernels/cuda/cuda_system.cu"}, digested)


if __name__ == "__main__":
    unittest.main()
