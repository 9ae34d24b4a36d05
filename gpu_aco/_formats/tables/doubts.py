"""Rows whose reading is in doubt."""

from collections import defaultdict

from gpu_aco._files.cells import Row
from gpu_aco._formats.tables.choices import IGNORE, READ, Choices, row_spans, rows_flag
from gpu_aco._text import shortened


class RowDoubts:
    """Collects the rows of one sheet, to warn once of each cause."""

    def __init__(self, choices: Choices) -> None:
        self._choices = choices
        self._rows: dict[str, dict[int, Row]] = defaultdict(dict)

    def add(self, row: Row, cause: str) -> None:
        if not self._choices.of_row(row):
            self._rows[cause][row.number] = row

    def warn(self) -> None:
        for cause, rows in self._rows.items():
            first = rows[min(rows)]
            spans = row_spans(rows.values())
            others = f" That holds for rows {shortened(spans)}." if len(rows) > 1 else ""
            first.warn(
                f"{cause}{others} Confirm it with {rows_flag(first.sheet, spans, READ)}, "
                f"or leave it out with {rows_flag(first.sheet, spans, IGNORE)}."
            )
