"""The settings file: a TOML table of `solve`'s settings, which a sweep writes for its winner."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gpu_aco._errors import InputError
from gpu_aco._files.documents import read_document
from gpu_aco._files.output import write_atomically
from gpu_aco._files.values import Value, check_format
from gpu_aco._run.settings import BUDGETS, Settings

FORMAT = 1


def with_settings_file(path: Path, given: Mapping[str, Any]) -> dict[str, Any]:
    """The file's settings under those given. Either budget replaces the file's."""
    document = Value(read_document(path, toml=path.suffix.lower() != ".json"), str(path))
    check_format(document, FORMAT)
    stored = {name: value.raw for name, value in document.entries().items() if name != "format"}
    try:
        Settings.read(stored)
    except InputError as error:
        document.fail(str(error))
    stated = {name: value for name, value in given.items() if value is not None}
    replaced = BUDGETS if any(name in stated for name in BUDGETS) else ()
    return {name: value for name, value in stored.items() if name not in replaced} | stated


def write_settings(path: Path, settings: Mapping[str, Any]) -> None:
    lines = [f"{name} = {json.dumps(value)}" for name, value in settings.items()]
    text = "\n".join(["# For gpu-aco solve --settings", f"format = {FORMAT}", *lines, ""])
    write_atomically(path, text.encode())
