"""Writes files whole or not at all."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path

from cgpack.errors import InputError


def write_whole(path: Path, data: bytes) -> None:
    """The old file stays as it is until the new one is complete."""
    write_together({path: data})


def write_together(files: Mapping[Path, bytes]) -> None:
    """All of them, or none. Half of a new nest beside half of an old one would be cut as if it were one plan."""
    olds = []
    with ExitStack() as tidying, ExitStack() as undoing:
        drafts = {}
        for path, data in files.items():
            target = path.resolve()
            drafts[target] = draft = draft_beside(target)
            tidying.callback(draft.unlink, missing_ok=True)
            _write_draft(draft, target, data)
        for number, (target, draft) in enumerate(drafts.items(), 1):
            # The last needs no way back, so a single file is replaced in one step.
            if number < len(drafts) and target.exists():
                target.replace(old := draft_beside(target))
                undoing.callback(old.replace, target)
                olds.append(old)
            draft.replace(target)
            undoing.callback(target.unlink)
        undoing.pop_all()
    for old in olds:
        old.unlink()


def _write_draft(draft: Path, target: Path, data: bytes) -> None:
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, f"{target.name} is a folder")
    with draft.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if target.exists():
        shutil.copymode(target, draft)


def require_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Try what `write_whole` will do, and leave nothing behind."""
    try:
        target = path.resolve()
        if not target.parent.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")
        if target.exists():
            if not target.is_file():
                raise InputError(f"{path}: cannot be written: it is a folder or a device")
            target.open("r+b").close()  # fails if it is read-only, or held open by Excel
        draft = draft_beside(target)
        draft.touch()
        draft.unlink()
        if target.exists() and any(source.exists() and target.samefile(source) for source in inputs):
            raise InputError(f"{path}: it is an input, and would be overwritten")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def draft_beside(target: Path) -> Path:
    return target.with_name(f".cgpack-{uuid.uuid4().hex[:12]}.tmp")
