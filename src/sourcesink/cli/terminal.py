"""Tables, sentences and progress in the terminal. Users' text is never markup."""

import codecs
import json
import logging
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

import sourcesink
from sourcesink import progress

if TYPE_CHECKING:
    from sourcesink.result import Result

_IN_ASCII = {
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "·": "*",
    "±": "+-",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "√": "sqrt",
    "∞": "inf",
    "½": "1/2",
    "°": "deg",
    "→": "->",
    "←": "<-",
    "⁻": "^-",
    "✓": "ok",
    "⌘": "Cmd",
    "★": "*",
    "○": "o",
    "\N{LEFT SINGLE QUOTATION MARK}": "'",
    "’": "'",
    "“": '"',
    "”": '"',
    "⟦": "[",
    "⟧": "]",
    "λ": "lambda",  # Unicode calls it lamda
    "ĉ": "c-hat",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "-hat",
}
"""Signs whose stand-in does not follow from their name or their plain form."""
_GREEK_LETTER = re.compile(r"GREEK (?:SMALL|CAPITAL) LETTER (?P<name>\w+)")
_CELL_COLOURS = {"source": "green", "sink": "dark_orange", "differs": "red"}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
"""All but the new line. In a user's file, they could move the cursor or recolour the screen."""
_NUMBER_OR_BLANK = re.compile(r"[<>]?-?\d|$")
_INTERVAL = re.compile(r"[<>]?-?\d\S* to \S+")
_GAP = 2
"""The spaces between two columns."""
_MOST_NOTES = 12
_WIDTH_WHEN_REDIRECTED = 240
_NEVER_QUITE_DONE = 1e-6
"""Added to a bar's total: one that reaches its total stops its clock, and more work may follow."""


def tolerate_any_console() -> None:
    """Spell out what a legacy code page cannot show, as on Windows when output is redirected."""
    codecs.register_error("spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="spell-out")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """A stand-in for the letter that cannot be encoded, and the position to go on from."""
    assert isinstance(error, UnicodeEncodeError)
    return _in_ascii(error.object[error.start]), error.start + 1


def _in_ascii(letter: str) -> str:
    if letter in _IN_ASCII:
        return _IN_ASCII[letter]
    plain = unicodedata.normalize("NFKD", letter)  # parts é into e and its accent, and ² is 2
    greek = _GREEK_LETTER.fullmatch(unicodedata.name(plain[0], ""))
    if greek:
        return greek["name"].lower()
    return plain.encode("ascii", "ignore").decode() or "?"


def _literal(text: str, style: str = "") -> Text:
    """Text that neither Rich nor the terminal will act on."""
    return Text(_CONTROL_CHARACTER.sub(" ", text), style)


def say(text: str, style: str = "", *, error: bool = False, wrap: bool = True) -> None:
    """Print a paragraph. Paths and commands are not wrapped, so that they can be copied."""
    console = Console(stderr=error, highlight=False)
    break_lines = wrap and console.is_terminal
    console.print(_literal(text, style), soft_wrap=not break_lines)


class _Remarks(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage(), "yellow", error=True)


@contextmanager
def showing_remarks() -> Iterator[None]:
    """Print what the library logs as it works, such as that it waits for a cluster."""
    log = logging.getLogger("sourcesink")
    handler = _Remarks()
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)


def print_json(document: object) -> None:
    print(json.dumps(document, indent=1))


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", "yellow")


def show_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"Note: {note}", "dim")


class _Field(NamedTuple):
    """A column of a table, as text."""

    label: str
    cells: list[str]

    @property
    def is_numeric(self) -> bool:
        return all(_NUMBER_OR_BLANK.match(cell) for cell in self.cells)

    @property
    def width(self) -> int:
        """The room in which no word is split, nor an interval."""
        unbroken = self.label.split()
        for cell in self.cells:
            unbroken += [cell] if _INTERVAL.fullmatch(cell) else cell.split()
        return max(map(cell_len, unbroken), default=0)


def show_table(labels: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """In several parts if the terminal is too narrow. Redirected, a row stays in one piece."""
    fields = [_Field(label, [row[index] for row in rows]) for index, label in enumerate(labels)]
    console = Console(highlight=False)
    if console.is_terminal:
        parts = _parts(fields, console.width)
    else:
        console.width = _WIDTH_WHEN_REDIRECTED
        parts = [fields]
    console.line()
    for part in parts:
        console.print(_table(part), crop=False)
        console.line()


def _parts(fields: list[_Field], width: int) -> list[list[_Field]]:
    """Runs of columns that fit. Each begins with those that name the row, as rank and patch do."""
    has_rank = len(fields) > 1 and fields[0].label == "rank"
    names = fields[: 2 if has_rank else 1]
    groups: list[list[_Field]] = []
    for field in fields[len(names) :]:
        if groups and any(_INTERVAL.fullmatch(cell) for cell in field.cells):
            groups[-1].append(field)  # it stays beside its estimate
        else:
            groups.append([field])

    parts = [names]
    for group in groups:
        needed = sum(field.width + _GAP for field in parts[-1] + group) - _GAP
        if needed > width and len(parts[-1]) > len(names):
            parts.append(names + group)
        else:
            parts[-1] = parts[-1] + group
    return parts


def _table(fields: list[_Field]) -> Table:
    columns = [_column(field) for field in fields]
    table = Table(
        *columns, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True
    )
    for row in zip(*(field.cells for field in fields), strict=True):
        table.add_row(*(_literal(cell, _CELL_COLOURS.get(cell, "")) for cell in row))
    return table


def _column(field: _Field) -> Column:
    """Words go left. Numbers go right, with room enough that none is split over two lines."""
    if not field.is_numeric:
        return Column(_literal(field.label), justify="left", overflow="fold")
    longest = max((len(word) for cell in field.cells for word in cell.split()), default=0)
    return Column(_literal(field.label), justify="right", overflow="fold", min_width=longest)


def show(result: "Result") -> None:
    """An answer, with its warnings ahead of the numbers that they threaten."""
    say(result.title, "bold")
    if isinstance(result, sourcesink.Analysis):
        say(result.study, "dim")
    show_warnings(result.warnings)
    _show_headline(result)
    for conclusion in result.conclusions:
        say(conclusion + "\n")
    show_notes(result.notes[:_MOST_NOTES])
    if len(result.notes) > _MOST_NOTES:
        say(f"{len(result.notes) - _MOST_NOTES} more notes are in the report.", "dim")


def _show_headline(result: "Result") -> None:
    shown = result._text(result.headline, result.HEADLINE_ROWS)
    show_table(list(shown.columns), shown.to_numpy().tolist())
    row_count = len(result.headline)
    if row_count > len(shown):
        say(f"The first {len(shown)} of {row_count:,} rows; --out or --json gives all.\n")


@contextmanager
def progress_bar() -> Iterator[None]:
    """On standard error, and only where a person is watching."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield
        return

    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    bar = Progress(
        SpinnerColumn("line"),
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TimeElapsedColumn(),
        console=console,
        transient=True,
    )
    task = bar.add_task("Starting", total=None)

    def update(label: str, done: int, total: int) -> None:
        bar.update(task, description=label, completed=done, total=total + _NEVER_QUITE_DONE)

    with bar, progress.listening(update):
        yield
