"""make.py FOLDER: writes catch.xlsx there, which is plain.xlsx with 30 million empty tags in its sheet."""

import sys
import zipfile
from pathlib import Path

folder = Path(sys.argv[1])
with (
    zipfile.ZipFile(folder / "plain.xlsx") as old,
    zipfile.ZipFile(folder / "catch.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
):
    for name in old.namelist():
        new.writestr(name, old.read(name).replace(b"</sheetData>", b"<a/>x" * 30_000_000 + b"</sheetData>"))
