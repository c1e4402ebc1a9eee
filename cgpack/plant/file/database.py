"""Opens the file for one transaction at a time, so that nothing is held between two, or during a search."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.resources import files
from pathlib import Path

from cgpack.errors import InputError, file_error
from cgpack.files.atomic import draft_beside
from cgpack.plant.file.ledger import Ledger

APPLICATION_ID = int.from_bytes(b"cgpk")
FORMAT = 1
PATIENCE = 20  # seconds, for another program's change to end
_CAUSES = {
    sqlite3.SQLITE_BUSY: "another program has been using it for too long; try again",
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_IOERR: "it could not be read or written; the disk may be full, or the network gone",
    sqlite3.SQLITE_READONLY: "it or its folder is read-only",
    sqlite3.SQLITE_CANTOPEN: "it cannot be opened, or its folder cannot be written to",
    sqlite3.SQLITE_NOTADB: "it is not a plant file",
    sqlite3.SQLITE_CORRUPT: "it is damaged; go back to a copy",
}


class PlantFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise file_error(path, "there is no such file; `cgpack plant new` makes one")
        # To open another program's database in the usual way could finish its journal, and so change it.
        with _in_words(path), closing(_connect(path, "immutable=1")) as connection:
            try:
                self._require_plant(connection)
            except sqlite3.DatabaseError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_CORRUPT:  # as a change that is under way can look
                    raise

    @contextmanager
    def reading(self) -> Iterator[Ledger]:
        with self._transaction("BEGIN") as connection:
            yield Ledger(connection, self.path)

    @contextmanager
    def changing(self, dry_run: bool = False) -> Iterator[Ledger]:
        """All of it, or nothing. It counts only if it is entered in the journal, with `Ledger.enter`."""
        with self._transaction("BEGIN IMMEDIATE") as connection:
            yield (ledger := Ledger(connection, self.path))
            if ledger.is_entered and not dry_run:
                connection.execute("COMMIT")

    @contextmanager
    def _transaction(self, beginning: str) -> Iterator[sqlite3.Connection]:
        """Closing takes back whatever is not committed."""
        with _in_words(self.path), closing(_connect(self.path, "mode=rw")) as connection:
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute(beginning)
            self._require_plant(connection)
            yield connection

    def _require_plant(self, connection: sqlite3.Connection) -> None:
        if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
            raise file_error(self.path, _CAUSES[sqlite3.SQLITE_NOTADB])
        if (found := connection.execute("PRAGMA user_version").fetchone()[0]) != FORMAT:
            cause = f"it has format {found}, and this cgpack reads format {FORMAT}; it needs a later version"
            raise file_error(self.path, cause)


@contextmanager
def new_file(path: Path) -> Iterator[PlantFile]:
    """It is filled under another name, and appears only once it is whole."""
    draft = draft_beside(path)
    try:
        _require_absent(path)
        with _in_words(path), closing(_connect(draft, "mode=rwc")) as connection:
            schema = files(__package__).joinpath("schema.sql").read_text("utf-8")
            marks = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT};"
            connection.executescript(f"BEGIN; {marks} {schema} COMMIT;")
        yield PlantFile(draft)
        _require_absent(path)
        # The journal of a file that once had this name would be played back into the new one.
        Path(f"{path}-journal").unlink(missing_ok=True)
        draft.rename(path)
    except InputError as error:
        own = (fault._replace(source=str(path)) if fault.source == str(draft) else fault for fault in error.records)
        raise InputError(*own) from None
    except OSError as error:
        raise file_error(path, f"it cannot be written: {error.strerror}") from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def _require_absent(path: Path) -> None:
    if os.path.lexists(path):
        raise file_error(path, "it exists already, and is left as it is; give the new plant another name")
    if not path.parent.is_dir():
        raise file_error(path, f"there is no folder {path.parent}")


def _connect(path: Path, how: str) -> sqlite3.Connection:
    """It keeps SQLite's rollback journal, since plants put files on network shares, where WAL does not work."""
    address = path.absolute().as_uri().removeprefix("file:")
    if not address.startswith("///"):  # on such a share; SQLite wants the server's name as a part of the path
        address = f"//{address}"
    return sqlite3.connect(f"file:{address}?{how}", PATIENCE, isolation_level=None, uri=True)


@contextmanager
def _in_words(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # the rest only says more exactly where
        cause = _CAUSES.get(code, f"it cannot be used ({error})")
        raise file_error(path, f"{cause}. Nothing was changed") from None
