"""A result's tables as one Excel workbook. Text is always written as text."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

import pandas as pd
import xlsxwriter

from sourcesink.ledger import ledger_table
from sourcesink.result import Result

_EXCEL_ROWS = 1_048_575


@contextmanager
def new_workbook(buffer: io.BytesIO) -> Iterator[Any]:
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(buffer, options) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # equal results, equal bytes
        yield book


def tables_workbook(result: Result) -> bytes:
    tables = dict(result.tables)
    if "ledger" in result.datasets:
        tables["ledger"] = ledger_table(result.datasets["ledger"])
    lines = [("result", result.title)]
    for kind in ("warnings", "conclusions", "assumptions", "notes"):
        lines += [(kind[:-1], text) for text in getattr(result, kind)]
    lines += [
        ("note", f"The sheet {name} holds the first {_EXCEL_ROWS:,} rows.")
        for name, t in tables.items()
        if len(t) > _EXCEL_ROWS
    ]
    lines += [(name, str(value)) for name, value in result.provenance.items()]
    buffer = io.BytesIO()
    with new_workbook(buffer) as book:
        about, bold = book.add_worksheet("about"), book.add_format({"bold": True, "valign": "top"})
        about.set_column(0, 0, 13, bold)
        about.set_column(1, 1, 110, book.add_format({"text_wrap": True, "valign": "top"}))
        for row, line in enumerate(lines):
            _write_row(about, row, line)
        for name, table in tables.items():
            _write_table(book.add_worksheet(name), table.head(_EXCEL_ROWS), bold)
    return buffer.getvalue()


def _write_row(sheet: Any, row: int, cells: Any, style: Any = None) -> None:
    for column, value in enumerate(cells):
        if isinstance(value, str) or value in (math.inf, -math.inf):
            sheet.write_string(row, column, str(value), style)
        elif not pd.isna(value):
            sheet.write(row, column, value, style)


def _write_table(sheet: Any, table: pd.DataFrame, heading: Any) -> None:
    _write_row(sheet, 0, table.columns, heading)
    for row, cells in enumerate(table.itertuples(index=False), 1):
        _write_row(sheet, row, cells)
    for column, name in enumerate(table):
        texts = [name, *(value for value in table[name].head(50) if isinstance(value, str))]
        sheet.set_column(column, column, min(max(*map(len, texts), 8) + 4, 60))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
