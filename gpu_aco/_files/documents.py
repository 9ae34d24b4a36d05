"""From a JSON or TOML file to plain data."""

import codecs
import json
import re
import tomllib
from pathlib import Path
from typing import Any

from gpu_aco import _limits
from gpu_aco._errors import InputError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+{_KEY_PART}[ \t]*+){{{_limits.KEY_PARTS}}}")


def read_document(path: Path, *, toml: bool = False) -> Any:
    text = read_text(path)
    if not text.strip():
        raise InputError(f"{path}: the file is empty.")
    if toml and (key := _LONG_KEY.search(text)):
        line = text.count("\n", 0, key.start()) + 1
        raise InputError(f"{path}: line {line}: a key has more than {_limits.KEY_PARTS} parts.")
    try:
        return tomllib.loads(text) if toml else json.loads(text, object_pairs_hook=_unique_keys)
    except RecursionError:
        raise InputError(f"{path}: its lists or tables are nested too deeply.") from None
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file ends too soon; it may be truncated" if cut else error.msg
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{path}: {place}: not valid JSON: {cause}.") from None
    except ValueError as error:
        cause = "a number has too many digits" if "int_max_str" in str(error) else str(error)
        hint = " The file may be truncated." if "end of document" in cause else ""
        raise InputError(
            f"{path}: not valid {'TOML' if toml else 'JSON'}: {cause}.{hint}"
        ) from None


def file_label(path: Path) -> str:
    """What a problem is called when its file does not say."""
    return path.stem.encode(errors="replace").decode()


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            content = stream.read(_limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from None
    if len(content) > _limits.FILE_BYTES:
        raise InputError(f"{path}: the file is over the limit of {_limits.FILE_BYTES >> 20} MiB.")
    return content


def marked_encoding(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS if content.startswith(mark)), None)


def read_text(path: Path) -> str:
    """A file's text: UTF-8, unless a byte-order mark says otherwise."""
    content = read_bytes(path)
    encoding = marked_encoding(content) or "utf-8"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line}: not UTF-8 text. Save the file as UTF-8.") from None
    if "\0" in text:
        raise InputError(f"{path}: not UTF-8 text: it holds zero bytes. Save the file as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            name = dict(pairs).get("name")
            owner = f"the table named {name!r}" if isinstance(name, str) else "one table"
            raise ValueError(f"the key {key!r} stands twice in {owner}")
        table[key] = value
    return table
