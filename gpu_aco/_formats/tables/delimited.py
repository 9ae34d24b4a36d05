"""From CSV, TSV or space-separated text to a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from operator import itemgetter
from pathlib import Path

from gpu_aco import _limits
from gpu_aco._errors import InputError
from gpu_aco._files.cells import Raw, Sheet, error_value, fold
from gpu_aco._files.encodings import decode
from gpu_aco._formats.tables.numbers import is_number
from gpu_aco._formats.tables.vocabulary import is_heading

_SEPARATORS = "\t;|,"  # a tie goes to the first
_DECLARED = re.compile(r'"?sep=(.)"?[ \t;,]*\n')
_ERROR = re.compile(r"#([A-ZÄÖÜ/0¡¿]{3,12}[!?]|N/[AD]|NV|##+)|Err:\d{3}")
_ESCAPED_SPACE = re.compile(r"_x000[9AD]_")  # some programs pass a workbook's escapes on


def read_delimited(path: Path, content: bytes, encoding: str | None) -> Sheet:
    if content.startswith(b"%PDF"):
        raise InputError(f"{path}: not a text table. Save it as .xlsx or as CSV.")
    text = decode(path, content, encoding).replace("\r\r\n", "\n").replace("\r\n", "\n")
    text = text.replace("\r", "\n").rstrip("\x1a")
    text = _ESCAPED_SPACE.sub(" ", text)
    if "\0" in text:
        raise InputError(f"{path}: not a text table: it holds zero bytes.")
    if declared := _DECLARED.match(text):
        separator = declared[1]
        text = "\n" + text[declared.end() :]
    else:
        separator = _separator(text[:100_000])
    sheet = Sheet(str(path), separator=separator)
    if text.count(separator) + text.count("\n") > _limits.TABLE_CELLS:
        sheet.fail(f"has more than the limit of {_limits.TABLE_CELLS:,} cells.")
    number = 0
    try:
        for number, cells in enumerate(_rows(text, separator), start=1):
            sheet.add(number, map(_raw, cells))
    except csv.Error as error:
        cause = "a cell is too long" if "limit" in str(error) else "its quotes do not pair up"
        sheet.fail(f"row {number + 1}: {cause}.")
    if not sheet.rows:
        sheet.fail("the file is empty.")
    return sheet


def _raw(cell: str) -> Raw:
    if not cell.startswith(("#", "Err", '="')):
        return cell
    if _ERROR.fullmatch(cell.strip()):
        return error_value(cell.strip())
    # Excel's way to keep leading zeros in a CSV file is ="007".
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _has_other_separator(cell: str) -> bool:
    return bool(re.search(r"[;|,]", cell)) and not is_number(cell)


def _rows(text: str, separator: str, *, strict: bool = True) -> Iterator[list[str]]:
    if separator == " ":
        text = "\n".join(line.strip() for line in text.replace("\t", " ").split("\n"))
    else:  # csv takes blanks after a closing quote for a fault
        text = re.sub(rf'" +(?={re.escape(separator)}|\n|$)', '"', text)
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _has_columns_of_tabs(sample: str) -> bool:
    """As many in nearly every line, and not as padding beside another separator."""
    lines = [line for line in sample.split("\n")[:200] if line.strip()]
    tabs, count = max(
        Counter(line.count("\t") for line in lines).items(), key=itemgetter(1), default=(0, 0)
    )
    is_regular = tabs > 0 and count >= max(2, 2 * len(lines) / 3)
    return is_regular and not re.search(r"[,;|]\t|\t[,;|]", sample)


def _separator(sample: str) -> str:
    """The one that yields the most numbers and known headings. Counting it would not do: a title,
    a route or a decimal comma can make the wrong one the more common."""

    def merit(separator: str) -> int:
        try:
            rows = list(islice(_rows(sample, separator, strict=False), 200))
        except csv.Error:
            return 0
        if separator == " ":  # names have spaces too, so other separators must have no part
            rows = [row for row in rows if not any(map(_has_other_separator, row))]
        cells = (cell.strip() for row in rows if len(row) > 1 for cell in row)
        return sum(
            is_number(cell) or fold(cell) in ("-", "--") or is_heading(cell) for cell in cells
        )

    if _has_columns_of_tabs(sample) and merit("\t"):
        return "\t"
    best = max(_SEPARATORS, key=lambda separator: (merit(separator), separator in sample))
    if best == "\t" and merit(best) >= merit(" ") / 2 and merit(best):
        return best
    lines = [line for line in sample.split("\n")[:200] if line.strip()]
    split = sum(best in line for line in lines)
    if lines and split == len(lines) and all(map(is_heading, lines[0].split(best))):
        return best  # though spaces would find more numbers in `Part 1,10 > 20 > 30`
    spaced = merit(" ") > merit(best) and (best in ",\t" or split < 2)
    return " " if spaced else best
