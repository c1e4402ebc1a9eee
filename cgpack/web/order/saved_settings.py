"""Settings that are saved under a name, in the user's own folder."""

import json
from pathlib import Path
from typing import Any

from cgpack.errors import InputError
from cgpack.files.atomic import write_whole
from cgpack.files.documents import parse_document
from cgpack.files.text import read_text


class SavedSettings:
    def __init__(self, folder: Path) -> None:
        self._path = folder / "plants.json"

    def all(self) -> dict[str, Any]:
        """A damaged file is an error, so that saving never overwrites what might still be rescued."""
        return parse_document(self._path, read_text(self._path), as_json=True) if self._path.exists() else {}

    def put(self, name: str, settings: dict[str, Any] | None) -> None:
        """None forgets it."""
        if not name.strip():
            raise InputError("Give the settings a name.")
        changed = self.all() | {name.strip(): settings}
        saved = {key: value for key, value in changed.items() if value is not None}
        self._path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(self._path, json.dumps(saved, indent=1, default=str).encode())
