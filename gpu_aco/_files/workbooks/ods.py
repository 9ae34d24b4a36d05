"""The marks of an OpenDocument workbook."""

from zipfile import ZipFile

from gpu_aco._files.workbooks.marks import Marks, Merge, xml_scanner

_CELLS = ("table:table-cell", "table:covered-table-cell")


def ods_marks(archive: ZipFile) -> dict[str, Marks]:
    scanner = _Scanner()
    scanner.parser.ParseFile(archive.open("content.xml"))
    return scanner.sheets


class _Scanner:
    """One element may stand for a run of equal rows, columns or cells."""

    def __init__(self) -> None:
        self.sheets: dict[str, Marks] = {}
        self.parser = xml_scanner(self._element)
        self._marks = Marks()
        self._rows = range(0)
        self._columns = range(0)

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        is_hidden = attributes.get("table:visibility", "visible") != "visible"
        if tag == "table:table":
            self._marks = self.sheets.setdefault(attributes["table:name"], Marks())
            self._rows = self._columns = range(0)
        elif tag == "table:table-row":
            self._rows = _following(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns = range(0)
            if is_hidden:
                self._marks.hidden_rows.append(self._rows)
        elif tag == "table:table-column" or tag in _CELLS:
            repeats = attributes.get("table:number-columns-repeated")
            self._columns = _following(self._columns, repeats)
            if tag in _CELLS:
                self._cell(attributes)
            elif is_hidden:
                self._marks.hidden_columns.append(self._columns)

    def _cell(self, attributes: dict[str, str]) -> None:
        marks = self._marks
        row, column = self._rows.start, self._columns.start
        kind = attributes.get("office:value-type")
        if kind or "table:formula" in attributes:
            marks.reach(self._rows[-1], self._columns[-1])
        if "table:formula" in attributes and kind != "string":
            marks.formulas.append((row, column))
        if attributes.get("calcext:value-type") == "error":
            self.parser.CharacterDataHandler = self._error
        height = int(attributes.get("table:number-rows-spanned", 1))
        width = int(attributes.get("table:number-columns-spanned", 1))
        if height * width > 1:
            marks.merges.append(Merge(range(row, row + height), range(column, column + width)))

    def _error(self, text: str) -> None:
        if text.strip():
            # A run of errors is refused at its first cell, so that one is enough.
            self._marks.errors[self._rows.start, self._columns.start] = text[:20]
            self.parser.CharacterDataHandler = None


def _following(run: range, repeats: str | None) -> range:
    return range(run.stop, run.stop + max(int(repeats or 1), 1))
