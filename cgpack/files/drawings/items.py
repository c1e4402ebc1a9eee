"""Items that name a drawing, as items that stand alone."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from attrs import evolve

from cgpack.errors import InputError, Place
from cgpack.files.drawings.account import DrawingReading
from cgpack.files.drawings.accounting import account_of
from cgpack.files.drawings.answers import FILE_KEYS, Answers, folded
from cgpack.files.drawings.forms import Form, true_sides
from cgpack.files.drawings.opening import DrawingFile, Read
from cgpack.files.drawings.sorting.contours import Contour
from cgpack.files.fields import Faults, text, whole
from cgpack.files.tables.doubts import Doubt, Findings
from cgpack.kinds.common.wording import few_names
from cgpack.report.figures import counted

Item = dict[str, Any]
_KEYS = {"file": text, "part": whole(1)} | FILE_KEYS


class Row(NamedTuple):
    """An item that names a drawing."""

    keys: Mapping[str, Any]
    place: Place
    shared: Collection[str]  # the keys that were given for other files too


class DrawnItems:
    def __init__(self, locate: Callable[[str], Path], units: str, shop: Answers, faults: Faults) -> None:
        """`shop` has the answers that hold for every file."""
        self._locate, self._units, self._shop, self._faults = locate, units, shop, faults
        self.files: dict[Path, DrawingFile] = {}
        self._used: list[Read] = []
        self._remarks: list[str] = []
        self._idle: set[str] = set()  # shared keys that would change a part, and that no file had a use for

    @property
    def readings(self) -> tuple[DrawingReading, ...]:
        return tuple(account_of(read.parts, read.study) for read in self._used)

    def of(self, rows: Sequence[Row]) -> list[list[Item]]:
        """For each row, an item for each part of its file, unless it names one.

        A shared answer is for the files that ask for it, or if none does, for those that warn of it. So one file's
        frame does not turn another's plate into one.
        """
        keys = [self._faults.table(_own(row.keys), row.place, _KEYS, ["file"]) for row in rows]
        shared = [set(row.shared) & FILE_KEYS.keys() - {"file_units"} for row in rows]
        asked = {key for own, waiting in zip(keys, shared) for key in self._read(own, waiting, set())[1]}
        reads = [self._read(own, waiting, waiting - asked) for own, waiting in zip(keys, shared)]
        drastic = {
            key for own, given in zip(keys, shared) for key in given if key == "file_scale" or own.get(key) == "drop"
        }
        self._idle = drastic - {key for _, taken in reads for key in taken}
        self._used = list({id(read): read for read, _ in reads if read}.values())
        return [self._items(row, own, read) if read else [] for row, own, (read, _) in zip(rows, keys, reads)]

    def tell(self, findings: Findings, of_stock: bool = False) -> None:
        """A doubt that many files share is said once."""
        findings.remarks += self._remarks
        self._remarks = []
        sharing: dict[tuple[str, str, str], list[Doubt]] = defaultdict(list)
        for own in (read.study.findings for read in self._used):
            # Until its questions are answered, a file's warnings are about a reading that may not stand.
            for doubt in (doubt for doubt in own.doubts if doubt.level != "warning" or not own.blocked):
                sharing[doubt.level, doubt.cause, repr(doubt.answers)].append(doubt)
        for doubts in sharing.values():
            files = tuple(dict.fromkeys(doubt.place for doubt in doubts))
            findings.doubts.append(evolve(doubts[0], place=few_names([_short_name(f) for f in files], 3), files=files))
        if of_stock:  # answers that it has no use for may be meant for the parts
            return
        for key in sorted(self._idle) if self._used and not findings.blocked else ():
            findings.warn("", f"{key} is given for all the drawings, and holds for none, since none left it in doubt")
        layers = {folded(pen.layer) for read in self._used for pen in read.study.roles}
        if missing := [repr(layer) for layer, _ in self._shop.layers if layer not in layers]:
            findings.remark(f"no drawing has the layer {few_names(missing)}")

    def _read(self, keys: Mapping[str, Any], shared: set[str], for_warnings: set[str]) -> tuple[Read | None, set[str]]:
        """Also returns the shared keys that it took. One answer may bring up the question for another."""
        if "file" not in keys:
            return None, set()
        try:
            if (path := self._locate(keys["file"])) not in self.files:
                self.files[path] = DrawingFile(path, keys["file"], self._units)
            waiting = set(shared)
            while True:
                own = {key: keys[key] for key in FILE_KEYS if key in keys and key not in waiting}
                read = self.files[path].read(evolve(self._shop, **own))
                doubts = read.study.findings.doubts
                asked = _offered(doubt for doubt in doubts if doubt.level != "warning")
                if not (taken := waiting & (asked or _offered(doubts) & for_warnings)):
                    return read, shared - waiting
                waiting -= taken
        except InputError as error:
            self._faults.found += [fault for fault in error.records if fault not in self._faults.found]
            return None, set()

    def _items(self, row: Row, own: Mapping[str, Any], read: Read) -> list[Item]:
        if read.study.findings.blocked:
            return []
        if own.get("part", 1) > len(read.parts):
            self._faults.add(row.place.at("part"), f"{_short_name(read.study.name)} has only {len(read.parts)}")
            return []
        common = {key: value for key, value in row.keys.items() if key not in _KEYS} | self._quantity(row.keys, read)
        numbers = [own["part"]] if "part" in own else range(1, len(read.parts) + 1)
        name = str(row.keys.get("name") or PureWindowsPath(own["file"]).stem)
        is_numbered = len(numbers) > 1 or (len(read.parts) > 1 and not row.keys.get("name"))
        return [common | self._item(f"{name} {n}" if is_numbered else name, read.parts[n - 1], read) for n in numbers]

    def _quantity(self, item: Mapping[str, Any], read: Read) -> Item:
        """The order's own goes before the drawing's, which may be that of an earlier order."""
        given, words = item.get("quantity"), few_names([repr(words[:40]) for words in read.counts.values()], 3)
        if not read.counts or given in read.counts:
            return {}
        if given is not None:
            self._remarks.append(
                f"{_short_name(read.study.name)}: it says {words}, and the order's quantity of {given} holds"
            )
        elif len(read.counts) == len(read.parts) == 1:
            read.study.warn(f"it says {words}, which is taken for its quantity")
            return {"quantity": next(iter(read.counts))}
        else:
            read.study.warn(f"it says {words}, and one of each part is planned; give the quantities in the order")
        return {}

    def _item(self, name: str, part: Contour, read: Read) -> Item:
        study, unit = read.study, read.unit
        scale = study.millimetres / study.job_unit
        length, width = (side * scale for side in true_sides(part))
        facts = [f"{name!r} is {length:.5g} × {width:.5g} {self._units}"]
        for noun, count in (("hole", len(part.inside)), ("mark", len(part.marks) + len(part.engravings))):
            if count:
                facts.append(counted(count, noun))
        self._remarks.append(
            f"{_short_name(study.name)}: {', '.join(facts)}; the drawing is in {unit.words}, {unit.source}"
        )
        return Form(part, scale, study.answers.open_lines == "cut").keys() | {"name": name}


def _own(keys: Mapping[str, Any]) -> Item:
    return {key: keys[key] for key in _KEYS if key in keys}


def _offered(doubts: Iterable[Doubt]) -> set[str]:
    return {key for doubt in doubts for answer in doubt.answers for key in answer.overrides.get("every_item", ())}


def _short_name(file: str) -> str:
    return PureWindowsPath(file).name  # which takes both kinds of slash
