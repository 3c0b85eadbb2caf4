"""`convert`: capture records from one layout to another."""

from dataclasses import replace
from pathlib import Path
from typing import Unpack

import numpy as np
import pandas as pd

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
    if suffix == ".inp":
        write_file(to, inp_text(captures).encode())
        return captures
    if len(captures.sampled) > 1:
        raise InputError(
            f"{captures.name} marks occasions as not sampled for some animals only, which long "
            "records cannot say. Write an .inp file."
        )
    records = captures.to_frame().astype(object)
    blank = np.flatnonzero(captures.surveyed & ~captures.caught().any(axis=1))
    empty = pd.DataFrame({"occasion": [captures.occasions[t] for t in blank]}, dtype=object)
    write_file(to, csv_bytes(pd.concat([records, empty])))
    gaps = ",".join(f"{gap:.10g}" for gap in captures.intervals)
    warning = f"{Path(to).name} does not hold the intervals. Read it with --intervals {gaps}"
    uneven = bool((captures.intervals != 1).any())
    return replace(captures, warnings=captures.warnings + [warning] * uneven)
