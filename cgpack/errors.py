"""What can go wrong: what a user can mend, and what is a fault of cgpack's own."""

import logging
from pathlib import Path
from typing import NamedTuple


class Place(NamedTuple):
    """Where in the input something stands."""

    words: str = ""
    path: tuple[str | int, ...] = ()  # the keys and indices that lead there; an item is ("row", its number)

    def at(self, key: str) -> "Place":
        return Place(f"{self.words}, {key}" if self.words else key, (*self.path, key))

    def about(self, key: str) -> "Place":
        """For a cause that names the key itself."""
        return Place(self.words, (*self.path, key))


class Fault(NamedTuple):
    cause: str
    place: Place = Place()
    source: str = ""  # the file

    @property
    def message(self) -> str:
        return ": ".join(filter(None, (self.source, self.place.words, self.cause)))

    def without_folder(self) -> "Fault":
        """For a file that the user handed over, and so knows only by its name."""
        return self._replace(source=Path(self.source).name)


class InputError(ValueError):
    """Bad input. Each of `faults` names a place and a cause, and `records` has the same as data."""

    def __init__(self, *faults: str | Fault) -> None:
        self.records = tuple(fault if isinstance(fault, Fault) else Fault(fault) for fault in faults)
        self.faults = tuple(record.message for record in self.records)
        super().__init__(*self.faults)

    def __str__(self) -> str:
        return "\n".join(self.faults)


def file_error(file: Path | str, cause: str, place: str = "") -> InputError:
    return InputError(Fault(cause, Place(place), str(file)))


def own_fault(words: str) -> str:
    """For a fault that the solve survives. It is logged as an error, which fails any test; the note is returned."""
    note = f"cgpack met a fault of its own: {words}. Please report it, with the job."
    logging.getLogger("cgpack").error(note)
    return note
