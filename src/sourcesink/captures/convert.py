"""`convert`: capture records from one layout to another."""

from pathlib import Path
from typing import Unpack

from sourcesink.captures.inp import inp_text
from sourcesink.captures.model import Captures
from sourcesink.captures.options import Reading
from sourcesink.captures.read import CaptureSource, read_captures
from sourcesink.errors import InputError
from sourcesink.files.output import csv_bytes, write_file
from sourcesink.files.text import PathLike


def convert(data: CaptureSource, to: PathLike, **reading: Unpack[Reading]) -> Captures:
    """Write the records to a new file: `.inp` for MARK, or `.csv` for long records."""
    suffix = Path(to).suffix.casefold()
    if suffix not in (".inp", ".csv"):
        raise InputError(f"{to}: the new file's name must end in .inp or .csv.")
    captures = read_captures(data, **reading)
    write_file(
        to, inp_text(captures).encode() if suffix == ".inp" else csv_bytes(captures.to_frame())
    )
    return captures
