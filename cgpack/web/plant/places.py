"""Where the page makes plant files, and which ones it has shown."""

import json
import os
from contextlib import suppress
from pathlib import Path

from cgpack.files.atomic import write_whole

MOST_RECENT = 5


class RecentPlants:
    """The page may open these files, and no others."""

    def __init__(self, home: Path) -> None:
        self._path = home / "recent-plants.json"

    def all(self) -> list[str]:
        with suppress(OSError, ValueError, TypeError):
            return [name for name in json.loads(self._path.read_bytes()) if os.path.isfile(str(name))]
        return []

    def add(self, path: Path) -> None:
        names = list(dict.fromkeys([str(path.resolve()), *self.all()]))[:MOST_RECENT]
        with suppress(OSError):  # it is only a convenience
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(self._path, json.dumps(names).encode())


def folder_for_plants() -> Path:
    return Path.cwd() if os.access(Path.cwd(), os.W_OK) else Path.home()
