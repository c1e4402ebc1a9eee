"""The files that the user has handed over. An order can name those that came with it or after it, and no others."""

import filecmp
import re
import unicodedata
import uuid
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from cgpack.errors import InputError

_HERE = Path(__file__).parents[2]
EXAMPLES_FOLDER = _HERE / "data" if (_HERE / "data" / "laser.toml").exists() else _HERE / "cgpack_examples"
EXAMPLES = {"kiln": "tunnel-kiln", "saw": "panels"} | {name: name for name in ("furnace", "laser", "press", "slitter")}
Steps = tuple[str, ...]  # of a path


class Upload(NamedTuple):
    name: str  # as it was dropped, with its folders if a whole one was
    path: Path
    is_example: bool = False


class Files(NamedTuple):
    """Those of one order."""

    current: tuple[Upload, ...]
    order: str
    replaced: dict[str, Upload]


class Uploads:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._arrived: list[Upload] = []
        self.current: list[Upload] = []
        self._earlier: list[Upload] = []  # those of earlier orders, which are used only when the user says so
        self.order = ""  # the name of its own file
        self._found: dict[Path, str] = {}  # in the last reading, with the name that found each
        self.missing: list[str] = []
        self.replaced: dict[str, Upload] = {}

    def snapshot(self) -> Files:
        return Files(tuple(self.current), self.order, dict(self.replaced))

    def restore(self, files: Files) -> None:
        self.current, self.order, self.replaced = list(files.current), files.order, dict(files.replaced)

    def new_path(self, name: str) -> Path:
        """In a folder of its own, under a name that every system takes."""
        safe = re.sub(r'[<>:"|?*\x00-\x1f]', "_", re.split(r"[/\\]", name)[-1]).strip(". ")[-60:]
        if not safe or re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", safe, re.IGNORECASE):
            safe = f"file {safe}".strip()
        (folder := self._folder / uuid.uuid4().hex).mkdir()
        return folder / safe

    def arrive(self, name: str, path: Path) -> None:
        self._arrived.append(Upload(name, path))

    def made(self, name: str, data: bytes, is_example: bool = False) -> Upload:
        (path := self.new_path(name)).write_bytes(data)
        return Upload(name, path, is_example)

    def dropped(self, names: Sequence[str]) -> list[Upload]:
        """The last to arrive under each name. Two of one drop may have the same."""
        arrived, self._arrived, uploads = self._arrived, [], list[Upload]()
        for name in reversed(names):
            if not (same := [upload for upload in arrived if upload.name == name]):
                raise InputError(f"The file {name!r} has not arrived. Drop it again.")
            uploads.insert(0, same[-1])
            arrived.remove(same[-1])
        return uploads

    def begin(self, uploads: Iterable[Upload] = (), order: str = "") -> None:
        """For a new order."""
        own = [upload for upload in self.current if not upload.is_example]
        self._earlier = own or self._earlier
        self.current, self.order, self.replaced = list(uploads), order, {}

    def add(self, uploads: Sequence[Upload]) -> None:
        """Each takes the place of any that has its name."""
        for new in uploads:
            for old in _matches(self.current, new.name):
                if _steps(old.name) == _steps(new.name) or old.is_example:
                    self.current.remove(old)
                    if not filecmp.cmp(old.path, new.path, shallow=False):
                        self.replaced[new.name] = old
        self.current += uploads

    def would_replace(self, upload: Upload) -> bool:
        """Whether the order has a different file of that name."""
        same = (old for old in self.current if _steps(old.name) == _steps(upload.name) and not old.is_example)
        return any(not filecmp.cmp(old.path, upload.path, shallow=False) for old in same)

    def told_apart(self, uploads: Sequence[Upload], taken: Iterable[str] = ()) -> list[Upload]:
        """With a number in each name that is not the first of its kind."""
        used, renamed = set(map(_steps, taken)), []
        for upload in uploads:
            path = PurePosixPath(upload.name)
            names = (
                str(path.with_stem(f"{path.stem} ({n})")) if n > 1 else upload.name for n in range(1, len(used) + 2)
            )
            renamed.append(upload._replace(name=next(name for name in names if _steps(name) not in used)))
            used.add(_steps(renamed[-1].name))
        return renamed

    def on_offer(self) -> list[Upload]:
        """Files of the order before, with names that this one lacks."""
        return list(dict.fromkeys(upload for name in self.missing for upload in _matches(self._earlier, name)))

    def unused(self) -> list[str]:
        """In the last reading."""
        return [upload.name for upload in self.current if upload.path not in self._found]

    def is_missed(self, upload: Upload) -> bool:
        return any(_matches([upload], name) for name in self.missing)

    def answers_to(self, upload: Upload, name: object) -> bool:
        return self._named(str(name)) == [upload]

    def start_reading(self) -> None:
        self._found, self.missing = {}, []

    def locate(self, _: Path, name: str) -> Path:
        if len(uploads := self._named(name)) > 1:
            raise InputError(
                f"The order names {name!r}, and several such files were dropped. Drop the right one alone."
            )
        if not uploads:
            self.missing.append(name)
            raise InputError(f"The order names the file {name!r}. Drop that file here too.")
        first = self._found.setdefault(uploads[0].path, name)
        if _steps(first) != _steps(name):
            self.missing += [first, name]
            cause = f"The order names both {first!r} and {name!r}, and a dropped file does not show which it is"
            raise InputError(f"{cause}. Drop the folders that they are in.")
        return uploads[0].path

    def _named(self, name: str) -> list[Upload]:
        path = *_steps(self.order)[:-1], *_steps(name)
        beside = [upload for upload in self.current if _steps(upload.name) == path]
        uploads = beside or _matches(self.current, name)
        return [upload for upload in uploads if upload.name == name] or uploads


def _matches(uploads: Iterable[Upload], name: str) -> list[Upload]:
    """Those whose path agrees with the name for as long as both go, and of them those that agree the longest."""
    steps = _steps(name)
    lengths = {upload: min(len(steps), len(_steps(upload.name))) for upload in uploads}
    agreeing = {upload: n for upload, n in lengths.items() if n and _steps(upload.name)[-n:] == steps[-n:]}
    return [upload for upload, length in agreeing.items() if length == max(agreeing.values())]


@lru_cache(10_000)
def _steps(name: str) -> Steps:
    """A Mac stores "ü" as two characters, and Windows takes no notice of letter case."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    return tuple(step.strip() for step in re.split(r"[/\\]", folded) if step.strip() not in ("", ".", ".."))
