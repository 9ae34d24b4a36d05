"""The files that tables come from."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

from gpu_aco._errors import InputError
from gpu_aco._files.cells import Sheet, fold
from gpu_aco._files.documents import read_bytes
from gpu_aco._files.workbooks.reading import SUFFIXES, is_workbook, read_workbook
from gpu_aco._formats.tables.choices import IGNORE, Choices
from gpu_aco._formats.tables.delimited import read_delimited
from gpu_aco._formats.tables.roles import Source, source_of
from gpu_aco._text import suggestion

_WITH_SHEET = re.compile(rf"(.*(?:{'|'.join(map(re.escape, SUFFIXES))})):(.+)", re.I | re.S)


def table_file(table: Path) -> tuple[Path, str | None]:
    """A table's file, and the sheet if it is given as book.xlsx:Sheet."""
    match = _WITH_SHEET.fullmatch(str(table))
    return (Path(match[1]), match[2]) if match and not table.exists() else (table, None)


class TableFiles:
    """Reads a file once, however many tables come from it."""

    def __init__(self, choices: Choices) -> None:
        self._choices = choices
        self._sheets = cache(self._read)
        self.opened: list[Sheet] = []

    def sources(self, table: Path, role: str | None = None) -> list[Source]:
        """The sheets with anything on them. A flag that names a single one gives it a `role`."""
        path, name = table_file(table)
        every = self._sheets(path)
        named = [sheet for sheet in every if name is None or fold(sheet.name) == fold(name)]
        filled = [sheet for sheet in named if sheet.rows]
        if not filled:
            hint = suggestion(name or "", (sheet.name for sheet in every))
            raise InputError(f"{path}: there is no sheet named {name!r} with anything on it.{hint}")
        sources = [source_of(s, self._choices, is_given=len(filled) == 1) for s in named]
        for source in sources:
            is_period = source.role == "flows" and source.period and not source.sheet.is_hidden
            if is_period and not source.sheet.rows:
                source.sheet.fail("this period has no flows. Fill the sheet in, or remove it.")
        kept = [source for source in sources if source.sheet.rows and source.role != IGNORE]
        if role and len(filled) == 1:
            return [replace(source, role=role, is_stated=True) for source in kept]
        return kept

    def _read(self, path: Path) -> list[Sheet]:
        """A file's kind is told from its contents: many an export named .xls is text."""
        content = read_bytes(path)
        is_text = path.suffix.lower() not in SUFFIXES or path.suffix.lower() == ".xls"
        if is_text and not is_workbook(content):
            sheets = [read_delimited(path, content, self._choices.encoding)]
        else:
            sheets = read_workbook(path, content)
        if not any(sheet.rows for sheet in sheets):
            raise InputError(f"{path}: the workbook is empty.")
        for sheet in sheets if self._choices.rows else ():
            sheet.rows = [row for row in sheet.rows if self._choices.of_row(row) != IGNORE]
        self.opened += sheets
        return sheets
