"""Turns the patterns of a plan back into columns, each checked against the job at hand."""

from collections import Counter
from collections.abc import Iterable, Iterator

from attrs import evolve

from cgpack.engine.master.program import Column, Solution
from cgpack.kinds.registry import kind_of
from cgpack.model.job import Job
from cgpack.model.plan import Pattern, Plan
from cgpack.model.space import Layout, Spot
from cgpack.planning.formulate.formulation import Formulation, pieces_by_name


class Reuser:
    def __init__(self, formulation: Formulation) -> None:
        self._formulation = formulation
        self._kind = kind_of(formulation.job)
        wholes = {source: own for source, own in formulation.pattern_types.items() if own.whole}
        self._pieces = {source: pieces_by_name(own.piece_types) for source, own in wholes.items()}

    def solution(self, patterns: Iterable[Pattern]) -> Solution:
        solution: Counter[Column] = Counter()
        for pattern in patterns:
            if column := self.column(pattern):
                solution[column] += pattern.count
        return dict(solution)

    def column(self, pattern: Pattern, period: int = 0) -> Column | None:
        """As much of the pattern as the job still orders, if that is legal."""
        pattern_types, names = self._formulation.pattern_types, {part.item for part in pattern.placements}
        options = [
            s
            for s in self._pieces
            if (r := pattern_types[s]).period == period and r.stock and r.stock.name == pattern.stock
        ]
        if not options:
            return None
        source = max(options, key=lambda source: len(names & self._pieces[source].keys()))
        spots = [
            Spot(
                next((piece for holds, piece in sizes if holds >= part.holds), sizes[-1][1]),
                *(part.x, part.y, part.z, self._kind.spot_size(part)),
            )
            for part in pattern.placements
            if (sizes := self._pieces[source].get(part.item))
        ]
        if not spots:
            return None
        whole = Layout(tuple(spots), pattern.pitch, pattern.coil_width)
        layout = source.pool.geometry.trim(whole, source.pool.most.tolist())
        if not layout.spots or source.pool.geometry.fault(layout):
            return None
        return source.column(source.pool.add(layout))


def surviving_patterns(old: Plan, job: Job) -> Iterator[Pattern]:
    """An earlier plan's patterns, also without the items that have changed in size since."""
    if old.job.kind != job.kind:
        return
    sizes = {item.name: (item.diameter, item.length, item.width, item.height, item.outline) for item in job.items}
    same = {i.name for i in old.job.items if sizes.get(i.name) == (i.diameter, i.length, i.width, i.height, i.outline)}
    for pattern in (*old.patterns, *old.reserve):
        yield pattern
        kept = tuple(part for part in pattern.placements if part.item in same)
        if len(kept) < len(pattern.placements):
            yield evolve(pattern, placements=kept)
