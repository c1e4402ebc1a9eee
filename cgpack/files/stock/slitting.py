"""Slitting in its own keys, as a job of bars: a master coil's width is the bar, and a quantity is a run in metres."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from cgpack.errors import Place
from cgpack.files import job_keys as keys
from cgpack.files.fields import Converter, Faults, amount, quote, size, whole
from cgpack.model.job import KILOGRAMS, MILLIMETRES, kilograms_per_area, run_unit, weight_unit

Table = dict[str, Any]
SLITTING, BARS = "slitting", "bars"
GAUGE = 0.1  # the share by which a coil's true thickness may differ from its name
DUST = 1e-6  # of a metre
_KEYS: dict[str, Converter] = {"width": size, "length": size, "thickness": size, "quantity": whole(0)}
_KEYS |= dict.fromkeys(("weight", "run", "density"), amount)


def is_slitting(given: Mapping[str, Any]) -> bool:
    """It says so, or its stock is master coils."""
    kind, stock = str(given.get("kind", BARS)).strip().lower(), _tables(given.get("stock"))
    return kind == SLITTING or (kind == BARS and any(unit.get("run") or unit.get("weight") for unit in stock))


def as_bars(given: Mapping[str, Any], faults: Faults, item_places: Sequence[Place]) -> Mapping[str, Any]:
    """Any other job stays as it is, and so does one that has been through here."""
    if not (isinstance(given, Mapping) and is_slitting(given)):
        return given
    units = str(given.get("units")).strip().lower()
    slitter = _Slitter(units if units in MILLIMETRES else "mm", faults)
    changed: Table = {"kind": BARS}
    if stock := _tables(given.get("stock")):
        changed["stock"] = [slitter.master(unit, keys.stock_place(n, unit)) for n, unit in enumerate(stock, 1)]
    faults.raise_if_any()
    if items := _tables(given.get("items")):
        places = item_places or [keys.item_place(n, item) for n, item in enumerate(items, 1)]
        changed["items"] = [slitter.strip(item, place) for item, place in zip(items, places)]
    faults.raise_if_any()
    return {**given, **changed}


class _Slitter:
    def __init__(self, units: str, faults: Faults) -> None:
        self._units, self._faults = units, faults
        self._masters: list[Table] = []

    def master(self, given: Mapping[str, Any], place: Place) -> Table:
        own = self._figures(given, place)
        run: Any = own.get("run")
        if not run and not own.get("weight"):
            self._faults.add(place.about("weight"), f"a master coil needs its weight, or its run in {self._run_words}")
        elif not run and not (own.get("thickness") and own.get("density")):
            self._faults.add(place.at("weight"), "to give the coil's run, it needs the thickness and the density")
        elif not run and "width" in own:
            run = own["weight"] / self._weight_of_one(own["width"], own["thickness"], own["density"])
        elif all(own.get(key) for key in ("weight", "width", "thickness", "density")):
            weight = run * self._weight_of_one(own["width"], own["thickness"], own["density"])
            if abs(weight / own["weight"] - 1) > GAUGE:
                self._faults.add(place.at("weight"), f"a coil with that run weighs {weight:.0f}; give one of the two")
        self._masters.append({"material": given.get("material"), **own})
        return _without(given, "width", "weight") | {
            "length": own.get("width"),
            "run": math.floor(run + DUST) if run else None,
        }

    def strip(self, given: Mapping[str, Any], place: Place) -> Table:
        """With a run or a weight, the quantity says how often that is wanted."""
        own = self._figures(given, place)
        if "run" in own and "weight" in own:
            self._faults.add(place, "it has both a run and a weight; give the one that is ordered")
        if "run" not in own and "weight" not in own:
            if "width" in given or "quantity" not in given:
                self._faults.add(place.about("weight"), f"a strip needs its weight, or its run in {self._run_words}")
            is_derived = given.get("per_stack") == max((master.get("run", 0) for master in self._masters), default=0)
            return _without(given, "per_stack") if is_derived else dict(given)
        run = own["run"] if "run" in own else self._run_of(own, given.get("material"), place)
        quantity = math.ceil(run * own.get("quantity", 1) - DUST)
        return _without(given, "width", "weight", "run") | {"length": own.get("width"), "quantity": quantity}

    def _figures(self, given: Mapping[str, Any], place: Place) -> Table:
        own = self._faults.table({key: given.get(key) for key in _KEYS}, place, _KEYS)
        if "width" in own and "length" in own:
            self._faults.add(place.at("length"), f"give the length along the coil as run, in {self._run_words}")
        elif given.get("width") is None and given.get("length") is None:
            self._faults.add(place.about("width"), "width is missing")
        return own | {"width": own["length"]} if "length" in own else own

    def _run_of(self, own: Table, material: object, place: Place) -> float:
        """For its weight, on the coils that it may come from."""
        thickness = own.get("thickness")
        suited = [
            master
            for master in self._masters
            if (not material or master["material"] in (None, material))
            and (not thickness or master.get("thickness", thickness) == thickness)
        ]
        gauges = {(thickness or master.get("thickness"), master.get("density")) for master in suited}
        if not gauges:
            wanted = ", ".join(map(quote, filter(None, (material, thickness))))
            cause = "there is no master coil" + (f" of {wanted}" if wanted else "") + " to work out its run by"
        elif not all(all(gauge) for gauge in gauges):
            cause = "to give a run, it needs the thickness and the density of the master coils"
        elif len(gauges) > 1:
            cause = "the master coils differ in thickness or density; give the strip's thickness and material"
        else:
            return float(own["weight"] / self._weight_of_one(own.get("width", 1), *gauges.pop()))
        self._faults.add(place.at("weight"), cause)
        return 0

    def _weight_of_one(self, width: float, thickness: Any, density: Any) -> float:
        """A metre in kilograms, or a foot in pounds."""
        area = width * MILLIMETRES[run_unit(self._units)] / MILLIMETRES[self._units]
        kilograms = area * kilograms_per_area(self._units, thickness, density)
        return kilograms / KILOGRAMS[weight_unit(self._units)]

    @property
    def _run_words(self) -> str:
        return "feet" if run_unit(self._units) == "ft" else "metres"


def _tables(entries: object) -> list[Mapping[str, Any]]:
    """None, unless all are tables. The job's own check says what is wrong with anything else."""
    if isinstance(entries, list | tuple) and all(isinstance(entry, Mapping) for entry in entries):
        return list(entries)
    return []


def _without(given: Mapping[str, Any], *dropped: str) -> Table:
    return {key: value for key, value in given.items() if key not in dropped}
