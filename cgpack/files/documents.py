"""TOML and JSON text as plain mappings."""

import json
import tomllib
from pathlib import Path
from typing import Any

from cgpack.errors import file_error


def parse_document(path: Path, text: str, as_json: bool) -> dict[str, Any]:
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats) if as_json else tomllib.loads(text)
    except json.JSONDecodeError as error:
        raise file_error(path, f"not valid JSON: {error.msg}", f"line {error.lineno}, column {error.colno}") from None
    except ValueError as error:
        raise file_error(path, f"not valid {'JSON' if as_json else 'TOML'}: {error}") from None
    except RecursionError:
        raise file_error(path, "its brackets are nested too deeply") from None
    if not isinstance(document, dict):
        raise file_error(path, "it must hold keys and values in braces, not a list or a single value")
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON itself would keep the last of two equal keys and say nothing."""
    table = dict(pairs)
    if len(table) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f"the key {next(key for key in keys if keys.count(key) > 1)!r} is given twice")
    return table
