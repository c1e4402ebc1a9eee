"""The addresses that the editor calls. Each change answers with the load that the editor is to show next."""

import math
from collections.abc import Callable
from typing import Any

from attrs import evolve

from cgpack.errors import InputError
from cgpack.model.plan import Placement, without_pins
from cgpack.web.editor.board import board_view
from cgpack.web.editor.desk import Desk, Json, Load, within
from cgpack.web.editor.draft import Draft, Line
from cgpack.web.editor.houses import Houses
from cgpack.web.editor.marks import Marks


class Editor:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._houses, self._marks = desk, Houses(desk), Marks(desk)

    def changes(self) -> dict[Callable[..., Any], str]:
        """Each with its words."""
        return {
            self.lay: "placing a part",
            self.take_off: "taking off",
            self.send: "moving a part to another load",
            self.pin: "a pin",
            self.unpin_all: "taking out all pins",
            self._marks.mark: "drawing on the stock",
            self._marks.unmark: "removing an area",
            self._houses.keep_house: "a new house pattern",
        }

    def board(self, load: Json) -> Json:
        if (where := Load.of(load)).house is not None:
            return self._houses.board(where.house)
        draft = self._desk.draft()
        line = self._desk.line(draft, where)
        stock, days = self._desk.stock(line.pattern.stock), draft.open_days(line)
        view = board_view(draft.job, line.pattern, draft.waiting())
        view["title"] = (
            f"An empty {stock.name}" if where.pattern is None else f"Pattern {where.pattern + 1}: {stock.name}"
        )
        view["hasShortLoads"] = any(other.follows is line for other in draft.lines)
        return view | {"count": days.total(), "days": sorted(filter(None, days))}

    def lay(self, load: Json, part: Json, index: int | None = None) -> Json:
        """That part moves, or with no `index` a waiting one is put on. What is laid by hand is pinned."""
        if (where := Load.of(load)).house is not None:
            return self._houses.lay(where.house, part, index)
        draft, line = self._singled_out(where)
        laid = evolve(self._desk.part(part, line.pattern.stock), pinned=True)
        if index is None:
            _put_on(draft, line, laid)
            return self._desk.show(draft, line, where)
        old = line.pattern.placements[within(line.pattern.placements, index)]
        _require_waiting(draft, line, old.item, laid.holds - old.holds)

        def moved(own: Placement) -> Placement:
            """A short load may have another article there, or a lower stack."""
            return evolve(laid, item=own.item, holds=laid.holds if own is old else own.holds)

        draft.change_part(line, index, moved, where.every)
        return self._desk.show(draft, line, where)

    def take_off(self, load: Json, index: int | None = None) -> Json:
        """That part, or all."""
        if (where := Load.of(load)).house is not None:
            return self._houses.take_off(where.house, index)
        draft, line = self._singled_out(where)
        if index is None:
            draft.lay(line, ())
        else:
            draft.change_part(line, within(line.pattern.placements, index), lambda _: None, where.every)
        return self._desk.show(draft, line, where)

    def send(self, load: Json, index: int, target: Json, part: Json) -> Json:
        """From each of the loads to one of the target's, for as far as those go."""
        desk, where, there = self._desk, Load.of(load), Load.of(target)
        draft = desk.draft()
        source = desk.line(draft, where)
        most = draft.open_days(source).total() if where.every else 1
        goal = draft.new_line(desk.stock(there.stock), most) if there.pattern is None else desk.line(draft, there)
        if goal is source:
            raise InputError("Choose another pattern, or an empty unit.")
        goal = draft.single_out(goal, there.date, most)
        source = draft.single_out(source, where.date, goal.days.total())
        draft.change_part(source, within(source.pattern.placements, index), lambda _: None, all_alike=False)
        _put_on(draft, goal, evolve(desk.part(part, goal.pattern.stock), pinned=True))
        return desk.show(draft, goal, evolve(there, every=where.every))

    def pin(self, load: Json, pinned: bool, index: int | None = None) -> Json:
        """That part, or the whole load."""
        draft, line = self._singled_out(where := Load.of(load))
        if index is None:
            line.pattern = evolve(line.pattern, pinned=pinned)
        else:
            index = within(line.pattern.placements, index)
            draft.change_part(line, index, lambda part: evolve(part, pinned=pinned), where.every)
        return self._desk.show(draft, line, where)

    def unpin_all(self) -> None:
        """It needs no draft, so that it also frees a plan which no longer fits the order."""
        if plan := self._desk.solver.plan:
            notes = tuple(note for note in plan.notes if "held by pins" not in note)
            self._desk.solver.show(evolve(without_pins(plan), notes=notes))

    def _singled_out(self, load: Load) -> tuple[Draft, Line]:
        draft = self._desk.draft()
        return draft, draft.single_out(self._desk.line(draft, load), load.date, math.inf if load.every else 1)


def _put_on(draft: Draft, line: Line, part: Placement) -> None:
    _require_waiting(draft, line, part.item, part.holds)
    draft.lay(line, (*line.pattern.placements, part))


def _require_waiting(draft: Draft, line: Line, name: str, each: int) -> None:
    needed, waiting = each * line.days.total(), max(draft.waiting()[name], 0)
    if needed > waiting:
        mend = "Change one load only, or take" if line.days.total() > 1 else "Take"
        raise InputError(
            f"That needs {needed} more of {name}, and {waiting or 'none'} wait. {mend} some off elsewhere."
        )
