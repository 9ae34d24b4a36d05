"""The text of a table, which spreadsheet programs still save in old code pages."""

import codecs
import re
from pathlib import Path

from gpu_aco._errors import InputError
from gpu_aco._files.documents import marked_encoding
from gpu_aco._notices import log

# Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)" in western Europe and the Americas.
_WESTERN = {"cp1252": "Windows-1252", "cp850": "code page 850", "mac_roman": "Mac Roman"}
_SIGNS = "€£¥°º²³µ×–—\u2018\u2019“”«»§·\u00a0\u00ad"
_LETTERS = "àáâãäåæçèéêëíîïñòóôõöøùúûüœßì"


def decode(path: Path, content: bytes, encoding: str | None) -> str:
    """By its byte-order mark, else as the user says, else as UTF-8 or a western code page."""
    if encoding is not None:
        try:
            "".encode(encoding)
            codecs.lookup(encoding)
        except (LookupError, UnicodeError):
            raise InputError(f"There is no encoding named {encoding!r}.") from None
    if known := marked_encoding(content) or _unmarked_utf16(content):
        return _decoded(path, content, known)
    try:
        # Text in a code page is almost never valid UTF-8, so one flag can serve a mix of files.
        return content.decode()
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
    if encoding:
        return _decoded(path, content, encoding)
    readings = {name: content.decode(page, "replace") for page, name in _WESTERN.items()}
    fitting = [name for name, text in readings.items() if _looks_western(text)]
    if len(fitting) > 1:  # the wrong ones mostly give rare letters
        usual = _WESTERN["cp1252"]
        common = [name for name in fitting if not re.search("[ôîûìòãõÔÎÛÌÒÃÕ]", readings[name])]
        fitting = [usual] if usual in fitting else common
    if len(fitting) != 1:
        raise InputError(
            f"{path}: row {line}: not UTF-8, and its code page cannot be told. Save it as "
            '"CSV UTF-8", or name the code page with --encoding: cp1250, cp1251, cp932, gbk, ...'
        )
    log.info(f"{path}: not UTF-8, so read as {fitting[0]}. If names look wrong, use --encoding.")
    return readings[fitting[0]]


def _decoded(path: Path, content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: row {line}: not valid {encoding} text.") from None


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[:4000:2].count(0), content[1:4000:2].count(0)
    if max(even, odd) > 10 * min(even, odd) and 8 * max(even, odd) > len(content[:4000]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _looks_western(text: str) -> bool:
    """The wrong code page puts signs and capitals inside words, or makes words of accents alone."""
    for match in re.finditer(r"[^\x00-\x7f]", text[:200_000]):
        sign = match[0]
        index = match.start()
        before, after = text[index - 1 : index] or " ", text[index + 1 : index + 2] or " "
        if sign in _SIGNS:
            stray = before.isalpha() and after.isalpha() and sign not in "\u2019–—×\u00a0\u00ad"
        else:
            crowded = after.isalpha() and not (before.isascii() or after.isascii())
            stray = sign.lower() not in _LETTERS or (sign.isupper() and before.islower()) or crowded
        if stray:
            return False
    return True
