"""Add the notice of every library that auditwheel has bundled into an unpacked wheel.

Usage: bundled_notices.py UNPACKED_WHEEL ORIGINAL_LIBRARY
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

COMMON = Path("/usr/share/common-licenses")


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def originals(library: Path) -> dict[str, Path]:
    """The files that a library loads, by their names with the links followed."""
    paths = [Path(path).resolve() for path in re.findall(r"=> (/\S+)", output_of("ldd", library))]
    return {path.name: path for path in paths}


def main() -> None:
    wheel, library = map(Path, sys.argv[1:])
    folder = next(wheel.glob("*.dist-info")) / "licenses/bundled"
    folder.mkdir(parents=True)
    known = originals(library)
    index = ["Each library, and the Debian or Ubuntu source package that it was built from:", ""]
    for copy in sorted(wheel.glob("*.libs/*")):
        original = known[re.sub(r"-[0-9a-f]{8}(?=\.)", "", copy.name, count=1)]
        package = output_of("dpkg-query", "--search", f"*/{original.parent.name}/{original.name}").split(
            ": "
        )[0]
        name, source = output_of(
            "dpkg-query", "--show", "-f", "${Package}\n${source:Package} ${source:Version}", package
        ).split("\n")
        notice = Path("/usr/share/doc", name, "copyright").read_text()
        (folder / f"{name}.txt").write_text(notice)
        for licence in set(re.findall(rf"{COMMON}/([\w.-]*\w)", notice)):
            if (COMMON / licence).exists():
                shutil.copy(COMMON / licence, folder)
        index.append(f"{copy.name}: {source}; see {name}.txt")
    (folder / "README.txt").write_text("\n".join(index) + "\n")


if __name__ == "__main__":
    main()
