"""House patterns on the page. They are settings, so they outlast the plan and the order."""

import math
from collections.abc import Sequence

from attrs import evolve, frozen

from cgpack.errors import InputError
from cgpack.files.job_records import plain
from cgpack.kinds.registry import kind_of
from cgpack.model.plan import HousePattern, Pattern, Placement, unpinned
from cgpack.planning.formulate.house import for_the_order
from cgpack.web.editor.board import board_view
from cgpack.web.editor.desk import Desk, Json, Load, within
from cgpack.web.editor.draft import on_shelves


@frozen
class Houses:
    desk: Desk

    def house(self, number: int) -> HousePattern:
        job = self.desk.job
        return for_the_order(job, job.house_patterns[within(job.house_patterns, number)])

    def board(self, number: int) -> Json:
        house, job = self.house(number), self.desk.job
        pattern = Pattern(self.desk.stock(house.stock).name, 1, house.placements)
        view = board_view(job, pattern, dict.fromkeys(job.named, math.inf))
        return view | {"title": f"House pattern: {house.name}", "count": 1, "days": []}

    def keep_house(self, load: Json, name: str) -> Json:
        """A copy of that load, or a new one that is empty."""
        where, houses = Load.of(load), self.desk.job.house_patterns
        if not name.strip() or any(house.name == name.strip() for house in houses):
            raise InputError("Give the house pattern a name that no other has.")
        pattern = Pattern(where.stock, 1, ())
        if where.pattern is not None:
            pattern = unpinned(self.desk.line(self.desk.draft(), where).pattern)
        return self._save(len(houses), HousePattern(name=name.strip(), stock=pattern.stock), pattern.placements)

    def lay(self, number: int, part: Json, index: int | None) -> Json:
        house = self._whole(number)
        parts, laid = list(house.placements), self.desk.part(part, house.stock)
        if index is None:
            parts.append(laid)
        else:
            parts[within(parts, index)] = laid
        return self._save(number, house, parts)

    def take_off(self, number: int, index: int | None) -> Json:
        house = self._whole(number)
        return self._save(number, house, [part for n, part in enumerate(house.placements) if index not in (None, n)])

    def _whole(self, number: int) -> HousePattern:
        house = self.house(number)
        if len(house.placements) < len(self.desk.job.house_patterns[number].placements):
            raise InputError("This house pattern has places for parts that the order lacks. A change would lose them.")
        return house

    def _save(self, number: int, house: HousePattern, parts: Sequence[Placement]) -> Json:
        job, houses = self.desk.job, list(self.desk.workspace.document.get("house_patterns", ()))
        names = dict.fromkeys(part.item for part in parts)
        sizes = tuple((name, kind_of(job).size_in_words(job.named[name])) for name in names)
        house = evolve(house, placements=on_shelves(job, self.desk.stock(house.stock), parts), sizes=sizes)
        houses[number : number + 1] = [plain(house)]
        self.desk.workspace.change_settings({"house_patterns": houses})
        return Load(house=number).as_json()
