"""The sentences for what was guessed, skipped or set aside in reading a file."""

from sourcesink.audience import option
from sourcesink.captures.findings import RowsOutsideStudy
from sourcesink.files.findings import (
    EncodingGuessed,
    EncodingsMixed,
    HiddenSheetsSkipped,
    SheetChosen,
    SpellingsMerged,
    TextAboveHeader,
    TotalsSkipped,
    UnitsSkipped,
)
from sourcesink.narrative.sentences import sentence
from sourcesink.words import counted, listing


@sentence.register
def _encoding_guessed(finding: EncodingGuessed) -> str:
    return _not_utf8(finding.file, read_as=finding.encoding)


@sentence.register
def _encodings_mixed(finding: EncodingsMixed) -> str:
    return _not_utf8(finding.file, read_as="a mix of UTF-8 and cp1252")


def _not_utf8(file: str, read_as: str) -> str:
    return (
        f"{file} is not UTF-8 and was read as {read_as}. If names look wrong, save the file as "
        f"UTF-8. For a file of captures, you can instead give {option('encoding')}."
    )


@sentence.register
def _sheet_chosen(finding: SheetChosen) -> str:
    return f"Of the sheets in {finding.file}, only '{finding.sheet}' was read."


@sentence.register
def _hidden_sheets_skipped(finding: HiddenSheetsSkipped) -> str:
    sheets = listing(f"'{sheet}'" for sheet in finding.sheets)
    return f"Hidden in {finding.file}, and not read: {sheets}."


@sentence.register
def _units_skipped(finding: UnitsSkipped) -> str:
    return f"Row {finding.row} of {finding.table} holds units, and was skipped."


@sentence.register
def _totals_skipped(finding: TotalsSkipped) -> str:
    return f"Row {finding.row} of {finding.table} holds totals, and was skipped."


@sentence.register
def _text_above_header(finding: TextAboveHeader) -> str:
    return f"The header of {finding.table} is row {finding.header_row}; the text above was skipped."


@sentence.register
def _spellings_merged(finding: SpellingsMerged) -> str:
    others = " and ".join(repr(spelling) for spelling in finding.others)
    return f"In column '{finding.column}', {others} was read as '{finding.kept}'."


@sentence.register
def _rows_outside_study(finding: RowsOutsideStudy) -> str:
    return f"{counted(finding.rows, 'row')} of {finding.table} outside the study: not used."
