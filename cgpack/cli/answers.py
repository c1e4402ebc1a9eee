"""A file that keeps a shop's answers about its tables and drawings, from one order to the next."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from cgpack.errors import InputError
from cgpack.files.documents import parse_document
from cgpack.files.text import read_text

TABLES = ("table", "drawings")  # as in a job


def read_answers(path: Path) -> dict[str, Any]:
    answers = parse_document(path, read_text(path), as_json=False)
    for key, table in answers.items():
        if key not in TABLES or not isinstance(table, dict):
            raise InputError(f"{path}: a file of answers has only [table] and [drawings], and this has {key!r}")
    return answers


def answers_toml(answers: Mapping[str, Any]) -> Iterator[str]:
    for name in TABLES:
        if answers.get(name) and isinstance(answers[name], Mapping):
            yield f"[{name}]"
            yield from (f"{key} = {_toml(value)}" for key, value in answers[name].items() if value is not None)


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_toml(key)} = {_toml(entry)}" for key, entry in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False, default=str)
