"""Warnings of what counts although the user may not see it: hidden cells, and false zeros."""

from collections.abc import Collection, Iterable, Sequence

from gpu_aco._files.cells import Cell, Row, Sheet, column_letters
from gpu_aco._formats.tables.choices import (
    IGNORE,
    READ,
    Choices,
    column_flag,
    row_spans,
    rows_flag,
)
from gpu_aco._text import listing, shortened


def warn_of_unseen_rows(
    sheet: Sheet, rows: Sequence[Row], columns: Collection[int], choices: Choices
) -> None:
    """`rows` and `columns` are those that are read."""
    unstated = [row for row in rows if not choices.of_row(row)]
    if hidden := [row for row in unstated if row.number in sheet.hidden_rows]:
        sheet.warn(
            f"hidden rows count like the others: {shortened(row_spans(hidden))}. "
            f"Confirm that with {rows_flag(sheet, 'hidden', READ)}, "
            f"or leave them out with {rows_flag(sheet, 'hidden', IGNORE)}."
        )
    numbers = {row.number: row for row in unstated}
    zeros = [
        numbers[number].at(column)
        for number, column in sorted(sheet.doubtful_zeros)
        if number in numbers and column in columns
    ]
    if zeros:
        flag = rows_flag(sheet, row_spans(cell.row for cell in zeros), READ)
        zeros[0].warn(
            "this formula's stored value is 0, and it may never have been calculated. Open the "
            f"workbook in a spreadsheet program and save it, or confirm the zeros with {flag}."
        )


def warn_of_hidden_column(header: Row, column: int, meaning: str) -> None:
    if column in header.sheet.hidden_columns:
        cell = header.at(column)
        header.sheet.warn(
            f"column {column_letters(column)} is hidden, and counts like the others. Confirm that "
            f"with {column_flag(cell, meaning)}, or leave it out with {column_flag(cell, IGNORE)}."
        )


def warn_of_hidden_chart_columns(heads: Iterable[Cell], choices: Choices) -> None:
    hidden = [head for head in heads if head.column in head.row.sheet.hidden_columns]
    if hidden and not choices.chart:
        hidden[0].warn(
            f"hidden columns count like the others: {listing(head.text for head in hidden)}. "
            f"Confirm that with --chart rows-send, or leave one out with "
            f"{column_flag(hidden[0], IGNORE)}."
        )
