"""The list of patterns that a crew gets: equal ones on one line, and those that follow a layout beside it."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from attrs import evolve

from cgpack.kinds.checker import is_legal
from cgpack.kinds.cutting import with_cuts_and_remnant
from cgpack.kinds.forms import Forms
from cgpack.kinds.handling import leaves_remnants
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.job import Job
from cgpack.model.plan import Pattern, Placement
from cgpack.planning.finish.assembly import closed_up
from cgpack.planning.formulate.lots import has_inner_spaces


def list_patterns(job: Job, units: Sequence[Pattern], redraw: bool = True) -> tuple[tuple[Pattern, ...], list[int]]:
    """The lines of the plan, and for each of the units the line that it went to.

    With `redraw`, a unit may take the places of another that holds parts of the same sizes, or more.
    """
    key = tally.contents if redraw else _drawing
    keys = [key(unit) for unit in units]
    merged: dict[object, Pattern] = {}
    for unit, own in zip(units, keys):
        same = merged.get(own)
        merged[own] = evolve(same, count=same.count + unit.count) if same else unit
    families = _families(job, list(merged.values()), redraw and parts_stand_alone(job))
    lines: list[Pattern] = []
    for layout, shorts in sorted(families, key=lambda family: -family[0].count):
        first = len(lines)
        lines += [evolve(layout, short_of=None), *(evolve(short, short_of=first) for short in shorts)]
    places = {key(line): place for place, line in enumerate(lines)}
    return tuple(with_cuts_and_remnant(job, line) for line in lines), [places[own] for own in keys]


def _drawing(pattern: Pattern) -> object:
    return pattern.stock, pattern.pitch, pattern.coil_width, pattern.pinned, frozenset(pattern.placements)


def _families(job: Job, patterns: list[Pattern], redraw: bool) -> list[tuple[Pattern, list[Pattern]]]:
    forms, families = Forms(job), list[tuple[Pattern, list[Pattern]]]()
    holding: dict[object, list[tuple[Counter[int], int]]] = defaultdict(list)
    for pattern in sorted(patterns, key=lambda p: (-len(p.placements), -sum(part.holds for part in p.placements))):
        parts = forms.counts(pattern)
        keys = [(pattern.stock, pattern.pitch, pattern.coil_width, form) for form in parts]
        larger = (family for theirs, family in min((holding[key] for key in keys), key=len) if parts <= theirs)
        # A part-used sheet keeps its own layout, which leaves the better remnant.
        may_move = redraw and not (pattern.count == 1 and leaves_remnants(job))
        for layout, shorts in map(families.__getitem__, larger):
            if (follows := forms.follows(pattern, layout)) or may_move:
                shorts.append(pattern if follows else in_places_of(forms, pattern, layout))
                break
        else:
            for key in keys:
                holding[key].append((parts, len(families)))
            families.append((pattern, []))
    return families


def in_places_of(forms: Forms, pattern: Pattern, layout: Pattern) -> Pattern:
    """The layout must have a place for each of its parts. An article takes its own places first."""
    waiting = defaultdict(list)
    for part in reversed(pattern.placements):
        waiting[part.item].append(part)
    taken = {place: waiting[part.item].pop() for place, part in enumerate(layout.placements) if waiting[part.item]}
    others: dict[int, list[Placement]] = defaultdict(list)
    for name, parts in waiting.items():
        others[forms.of(name)] += parts
    placed = []
    for place, part in enumerate(layout.placements):
        if place in taken or others[forms.of(part.item)]:
            guest = taken.get(place) or others[forms.of(part.item)].pop()
            placed.append(evolve(part, item=guest.item, holds=guest.holds))
    return evolve(pattern, placements=tuple(placed))


def laid_onto(job: Job, forms: Forms, pattern: Pattern, layout: Pattern) -> Pattern | None:
    """None if the layout lacks a place, or a part would lose its support."""
    if not forms.counts(pattern) <= forms.counts(layout):
        return None
    stock = job.stock_named[pattern.stock]
    moved = evolve(pattern, placements=closed_up(job, in_places_of(forms, pattern, layout).placements, stock))
    return moved if parts_stand_alone(job) or is_legal(job, moved) else None


def parts_stand_alone(job: Job) -> bool:
    """Whether any part can be left out of a layout, or give way to one of its size, and all else stays as it is."""
    return kind_of(job).axes < 3 and not has_inner_spaces(job)
