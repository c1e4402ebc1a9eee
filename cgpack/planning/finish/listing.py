"""The list of patterns that a crew gets: equal ones on one line, and short-loaded copies beside their layout."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from attrs import evolve

from cgpack.kinds.claims import follows
from cgpack.kinds.cutting import with_cuts_and_remnant
from cgpack.kinds.handling import leaves_remnants
from cgpack.kinds.registry import kind_of
from cgpack.model.job import Job
from cgpack.model.plan import Pattern
from cgpack.planning.formulate.constraints import has_inner_spaces


def list_patterns(job: Job, units: Sequence[Pattern], redraw: bool = True) -> tuple[tuple[Pattern, ...], list[int]]:
    """The lines of the plan, and for each of the units the line that it went to.

    With `redraw`, a unit may take the places of another that holds the same parts, or more.
    """
    key = _contents if redraw else _drawing
    keys = [key(unit) for unit in units]
    merged: dict[object, Pattern] = {}
    for unit, own in zip(units, keys):
        same = merged.get(own)
        merged[own] = evolve(same, count=same.count + unit.count) if same else unit
    families = _families(job, list(merged.values()), redraw and kind_of(job).axes < 3 and not has_inner_spaces(job))
    lines: list[Pattern] = []
    for layout, shorts in sorted(families, key=lambda family: -family[0].count):
        first = len(lines)
        lines += [evolve(layout, short_of=None), *(evolve(short, short_of=first) for short in shorts)]
    places = {key(line): place for place, line in enumerate(lines)}
    return tuple(with_cuts_and_remnant(job, line) for line in lines), [places[own] for own in keys]


def _contents(pattern: Pattern) -> object:
    return (
        pattern.stock,
        pattern.pitch,
        pattern.coil_width,
        frozenset(Counter((p.item, p.holds) for p in pattern.placements).items()),
    )


def _drawing(pattern: Pattern) -> object:
    return pattern.stock, pattern.pitch, pattern.coil_width, frozenset(pattern.placements)


def _families(job: Job, patterns: list[Pattern], redraw: bool) -> list[tuple[Pattern, list[Pattern]]]:
    families: list[tuple[Pattern, list[Pattern]]] = []
    holding: dict[object, list[tuple[Counter[str], int]]] = defaultdict(list)
    for pattern in sorted(patterns, key=lambda p: (-len(p.placements), -sum(part.holds for part in p.placements))):
        parts = Counter(part.item for part in pattern.placements)
        keys = [(pattern.stock, pattern.pitch, pattern.coil_width, name) for name in parts]
        larger = (family for theirs, family in min((holding[key] for key in keys), key=len) if parts <= theirs)
        for family in larger:
            if short := _as_short_copy(job, pattern, families[family][0], redraw):
                families[family][1].append(short)
                break
        else:
            for key in keys:
                holding[key].append((parts, len(families)))
            families.append((pattern, []))
    return families


def _as_short_copy(job: Job, pattern: Pattern, layout: Pattern, redraw: bool) -> Pattern | None:
    """The pattern as the layout with places left empty. Its parts are known to be among the layout's."""
    if follows(job, pattern, layout):
        return pattern
    if not redraw or (pattern.count == 1 and leaves_remnants(job)):
        return None  # a part-used sheet keeps its own layout, which leaves the better remnant
    stacks = defaultdict(list)
    for part in pattern.placements:
        stacks[part.item].append(part.holds)
    kept = [evolve(part, holds=stacks[part.item].pop()) for part in layout.placements if stacks[part.item]]
    return evolve(pattern, placements=tuple(kept))
