"""CSV, Excel and DataFrames to one table of text cells that remembers where each came from."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from sourcesink.errors import InputError
from sourcesink.files.cells import UNCALCULATED, ExpectedNames, as_text, fold
from sourcesink.files.delimited import split_text
from sourcesink.files.header import below_header
from sourcesink.files.text import PathLike, decode, digest, read_bytes
from sourcesink.files.workbooks import Sheet, is_workbook, read_sheet
from sourcesink.findings import Finding
from sourcesink.ledger import Array
from sourcesink.words import suggestion

TableSource: TypeAlias = PathLike | pd.DataFrame


@dataclass(frozen=True)
class Table:
    """Trimmed text cells, indexed by their row number in the file."""

    name: str
    """What messages call the table."""
    cells: pd.DataFrame
    separator: str = ""
    """Empty for a workbook or a DataFrame, whose numbers have no spelling to guess."""
    notes: list[Finding] = field(default_factory=list)
    """What was guessed or skipped in reading it."""
    inputs: dict[str, str] = field(default_factory=dict)
    """The file's name with its hash, for a result's provenance."""
    has_uncalculated: bool = False
    """Whether any cell is a formula without a stored value."""

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    def find(self, *names: str) -> str | None:
        """The first of `names` that is a column, in the file's spelling."""
        for name in names:
            matches = [column for column in self.columns if column == name]
            if not matches:
                matches = [column for column in self.columns if fold(column) == fold(name)]
            if len(matches) > 1:
                raise InputError(f"{self.name}: two columns are named '{name}'. Rename one.")
            if matches:
                return matches[0]
        return None

    def require(self, *names: str, cure: str = "") -> str:
        """As `find`, but it is an error if there is none. `cure` ends that error's message."""
        column = self.find(*names)
        if column is None:
            hint = suggestion(names[0], self.columns)
            raise InputError(f"{self.name} has no column '{names[0]}'. {hint} {cure}".strip())
        return column

    def text(self, column: str) -> Array:
        """The cells of a column."""
        self.find(column)  # refuses a name that two columns share
        cells = self.cells[column].to_numpy(dtype=object)
        # Only now, so that such a formula does no harm in a column or a row that is not used.
        if self.has_uncalculated and UNCALCULATED in cells:
            row = self.cells.index[np.argmax(cells == UNCALCULATED)]
            raise uncalculated_error(f"{self.name}, row {row}, column '{column}'")
        return cells

    def keep(self, rows: Array) -> "Table":
        """The table with only the rows where `rows` is true. They keep their numbers."""
        return replace(self, cells=self.cells[rows])

    def error(self, column: str, value: str, problem: str) -> InputError:
        """An error that points at the first cell of `column` holding `value`."""
        row = self.cells.index[np.argmax(self.text(column) == value)]
        shown = f"'{value[:60]}'" if value else "an empty cell"
        return InputError(f"{self.name}, row {row}, column '{column}': {shown} {problem}")


def read_table(
    source: TableSource, expected: Iterable[str] = (), *, sheet: str | None = None
) -> Table:
    """Read a table. The `expected` column names help to find its header and its sheet."""
    if isinstance(source, pd.DataFrame):
        return _from_frame(source)
    if not isinstance(source, str | Path):
        raise InputError(f"Expected a file name or a DataFrame, not {type(source).__name__}.")
    name = Path(source).name
    data = read_bytes(source)
    names = ExpectedNames(expected)
    if is_workbook(data):
        return table_in_sheet(read_sheet(data, name, names, sheet), names)
    return table_in_text(data, name, names, encoding=None)


def table_in_sheet(sheet: Sheet, expected: ExpectedNames) -> Table:
    """The rows under the sheet's header."""
    body = below_header(sheet.rows, sheet.name, expected)
    if UNCALCULATED in body.cells.columns:
        raise uncalculated_error(f"{sheet.name}, the header")
    return Table(
        sheet.name,
        body.cells,
        notes=sheet.notes + body.notes,
        inputs=sheet.inputs,
        has_uncalculated=any(UNCALCULATED in row for row in sheet.rows),
    )


def uncalculated_error(where: str) -> InputError:
    return InputError(
        f"{where}: a formula has no stored value, as when a program wrote the file. Open it in "
        "Excel or LibreOffice, recalculate all (Ctrl+Alt+F9 or Ctrl+Shift+F9), and save it."
    )


def table_in_text(data: bytes, file: str, expected: ExpectedNames, encoding: str | None) -> Table:
    """The rows under the header of a CSV file, or of one with another separator."""
    decoded = decode(data, file, encoding)
    delimited = split_text(decoded.text, file, expected)
    body = below_header(delimited.rows, file, expected, delimited.separator)
    return Table(
        file,
        body.cells,
        separator=delimited.separator,
        notes=decoded.notes + body.notes,
        inputs={file: digest(data)},
    )


def _from_frame(frame: pd.DataFrame) -> Table:
    if frame.empty:
        raise InputError("The DataFrame has no rows.")
    index_holds_data = any(frame.index.names) and set(frame.index.names).isdisjoint(frame.columns)
    if index_holds_data:
        frame = frame.reset_index()
    # By position, since two columns may share a name.
    columns = {place: _column_as_text(frame.iloc[:, place]) for place in range(frame.shape[1])}
    cells = pd.DataFrame(columns, index=np.arange(1, len(frame) + 1), dtype=object)
    cells.columns = [str(name).strip() for name in frame.columns]
    hashed = digest(pd.util.hash_pandas_object(cells, index=False).to_numpy().tobytes())
    filled = (cells != "").any(axis=1)
    return Table("the DataFrame", cells[filled], inputs={f"DataFrame {hashed[:8]}": hashed})


def _column_as_text(column: pd.Series) -> Array:
    codes, distinct = pd.factorize(column)
    texts = [as_text(value) for value in distinct]
    texts.append("")  # a missing value has the code -1, which picks the last
    return np.array(texts, dtype=object)[codes]
