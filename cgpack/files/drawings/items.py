"""Items that name a drawing, as items that stand alone."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve
from shapely.errors import GEOSException

from cgpack.errors import InputError
from cgpack.files.drawings.account import DrawingReading
from cgpack.files.drawings.accounting import account_of
from cgpack.files.drawings.answers import FILE_KEYS, Answers, folded
from cgpack.files.drawings.counts import written_counts
from cgpack.files.drawings.curves import Drawing
from cgpack.files.drawings.forms import Form, true_sides
from cgpack.files.drawings.sizes import Unit, doubt_size, unit_of
from cgpack.files.drawings.sorting.contours import Contour
from cgpack.files.drawings.sorting.parts import parts_of
from cgpack.files.drawings.sorting.study import Study
from cgpack.files.fields import Faults, text, whole
from cgpack.files.tables.doubts import Doubt, Findings
from cgpack.kinds.common.wording import few_names
from cgpack.model.job import MILLIMETRES

Item = dict[str, Any]
_KEYS = {"file": text, "part": whole(1)} | FILE_KEYS


class _Read(NamedTuple):
    study: Study
    unit: Unit
    parts: list[Contour]
    counts: dict[int, str]


class DrawnItems:
    def __init__(self, locate: Callable[[str], Path], units: str, shop: Answers, faults: Faults) -> None:
        """`shop` has the answers that hold for every file."""
        self._locate, self._units, self._shop, self._faults = locate, units, shop, faults
        self._drawings: dict[Path, Drawing] = {}
        self._read: dict[tuple[Path, Answers], _Read] = {}
        self._used: dict[tuple[Path, Answers], _Read] = {}
        self._remarks: list[str] = []
        self._unasked: dict[str, list[str]] = defaultdict(list)  # by key: the files that had no use for it

    @property
    def files(self) -> list[Path]:
        return list(self._drawings)

    @property
    def readings(self) -> tuple[DrawingReading, ...]:
        return tuple(account_of(read.parts, read.study) for read in self._used.values())

    def of(self, item: Mapping[str, Any], place: str, shared: Collection[str]) -> list[Item]:
        """One for each part of its file, unless it names one. Its `shared` keys were given for other files too."""
        own = self._faults.table({key: item[key] for key in _KEYS if key in item}, place, _KEYS, ["file"])
        if "file" not in own:
            return []
        try:
            path = self._locate(own["file"])
            read = self._answered(path, own, shared)
        except InputError as error:
            self._faults.found += [fault for fault in error.faults if fault not in self._faults.found]
            return []
        if read.study.findings.blocked:
            return []
        if own.get("part", 1) > len(read.parts):
            self._faults.add(f"{place}, part", f"{path} has only {len(read.parts)}")
            return []
        common = {key: value for key, value in item.items() if key not in _KEYS} | self._quantity(item, read)
        numbers = [own["part"]] if "part" in own else range(1, len(read.parts) + 1)
        name = str(item.get("name") or path.stem)
        is_numbered = len(numbers) > 1 or (len(read.parts) > 1 and not item.get("name"))
        return [common | self._item(f"{name} {n}" if is_numbered else name, read.parts[n - 1], read) for n in numbers]

    def tell(self, findings: Findings) -> None:
        """A doubt that many files share is said once."""
        findings.remarks += self._remarks
        sharing: dict[tuple[str, str, str], list[Doubt]] = defaultdict(list)
        for own in (read.study.findings for read in self._used.values()):
            # Until its questions are answered, a file's warnings are about a reading that may not stand.
            for doubt in (doubt for doubt in own.doubts if doubt.level != "warning" or not own.blocked):
                sharing[doubt.level, doubt.cause, repr(doubt.answers)].append(doubt)
        for doubts in sharing.values():
            files = tuple(dict.fromkeys(doubt.place for doubt in doubts))
            findings.doubts.append(evolve(doubts[0], place=few_names([short_name(f) for f in files], 3), files=files))
        for key, names in self._unasked.items():
            if len(set(names)) == len(self._drawings):
                findings.warn(
                    "", f"{key} is given for all the drawings, and holds for none, since none left it in doubt"
                )
        layers = {folded(pen.layer) for read in self._used.values() for pen in read.study.roles}
        if missing := [repr(layer) for layer, _ in self._shop.layers if layer not in layers]:
            findings.remark(f"no drawing has the layer {few_names(missing)}")

    def _answered(self, path: Path, keys: Mapping[str, Any], shared: Collection[str]) -> _Read:
        """An answer for several files holds only for those that ask. One file's frame makes no other's plate one."""
        waiting = {key for key in FILE_KEYS if key in keys and key in shared and key != "file_units"}
        while True:
            answers = evolve(self._shop, **{key: keys[key] for key in FILE_KEYS if key in keys and key not in waiting})
            read = self._read_once(path, keys["file"], answers)
            offers = (answer.overrides for doubt in read.study.findings.doubts for answer in doubt.answers)
            if not (asked := waiting.intersection(key for offer in offers for key in offer.get("every_item", ()))):
                break
            waiting -= asked
        for key in waiting:
            self._unasked[key].append(keys["file"])
        self._used[path, answers] = read
        return read

    def _read_once(self, path: Path, name: str, answers: Answers) -> _Read:
        if path not in self._drawings:
            self._drawings[path] = _drawing(path)
        if (path, answers) not in self._read:
            drawing = self._drawings[path]
            unit = unit_of(drawing, answers, self._units)
            study = Study(
                name, drawing, answers, unit.millimetres * (answers.file_scale or 1), MILLIMETRES[self._units]
            )
            if parts := _parts(study):
                doubt_size(parts, unit, study)
            for warning in dict.fromkeys(drawing.warnings):
                study.warn(warning)
            self._read[path, answers] = _Read(study, unit, parts, written_counts(study))
        return self._read[path, answers]

    def _quantity(self, item: Mapping[str, Any], read: _Read) -> Item:
        """The order's own goes before the drawing's, which may be that of an earlier order."""
        given, words = item.get("quantity"), few_names([repr(words[:40]) for words in read.counts.values()], 3)
        if not read.counts or given in read.counts:
            return {}
        if given is not None:
            self._remarks.append(
                f"{short_name(read.study.name)}: it says {words}, and the order's quantity of {given} holds"
            )
        elif len(read.counts) == len(read.parts) == 1:
            read.study.warn(f"it says {words}, which is taken for its quantity")
            return {"quantity": next(iter(read.counts))}
        else:
            read.study.warn(f"it says {words}, and one of each part is planned; give the quantities in the order")
        return {}

    def _item(self, name: str, part: Contour, read: _Read) -> Item:
        study, unit = read.study, read.unit
        scale = study.millimetres / study.job_unit
        length, width = (side * scale for side in true_sides(part))
        facts = [f"{name!r} is {length:.5g} × {width:.5g} {self._units}"]
        for noun, count in (("hole", len(part.inside)), ("mark", len(part.marks) + len(part.engravings))):
            if count:
                facts.append(f"{count} {noun}" if count == 1 else f"{count} {noun}s")
        self._remarks.append(
            f"{short_name(study.name)}: {', '.join(facts)}; the drawing is in {unit.words}, {unit.source}"
        )
        return Form(part, scale, study.answers.open_lines == "cut").keys() | {"name": name}


def _parts(study: Study) -> list[Contour]:
    try:
        with np.errstate(all="ignore"):  # GEOS divides by zero at a straight corner, and copes
            return parts_of(study)
    except GEOSException as error:
        raise InputError(f"{study.drawing.place}: its lines are too tangled to be sorted ({error})") from None


def short_name(file: str) -> str:
    return PureWindowsPath(file).name  # which takes both kinds of slash


def _drawing(path: Path) -> Drawing:
    """The libraries are slow to load, so each waits for a file of its format."""
    if path.suffix.lower() == ".dxf":
        from cgpack.files.drawings.formats.dxf import read_dxf

        return read_dxf(path)
    if path.suffix.lower() == ".svg":
        from cgpack.files.drawings.formats.svg import read_svg

        return read_svg(path)
    raise InputError(f"{path}: a drawing must be a DXF or an SVG")
