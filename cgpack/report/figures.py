"""The headline figures of a plan, which every report opens with."""

from collections.abc import Iterator
from typing import NamedTuple

from cgpack.kinds.checker import reach
from cgpack.kinds.cutting import common_length, kept_of
from cgpack.kinds.handling import handling_of, is_cut, is_vehicle, leaves_remnants, only_handling
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.decimals import show, tidy
from cgpack.model.job import MILLIMETRES, Job, run_unit
from cgpack.model.plan import Pattern, Plan, Remnant
from cgpack.model.space import ring_bounds
from cgpack.model.text import in_ranges
from cgpack.report.measures import Measures

Labelled = tuple[str, str]  # a label, and its words
MOST_LISTED = 3  # late items and remnants; the tables have them all


class Figure(NamedTuple):
    label: str
    words: str
    tile: Labelled | None = None  # as the page shows it in large type, if it does

    @property
    def in_full(self) -> Labelled:
        return self.label, self.words


def figures(plan: Plan) -> list[Figure]:
    if not plan.found:
        meaning = "no plan exists" if plan.status == "infeasible" else "no plan was found, though one may exist"
        if plan.interrupted:
            meaning += "; the search was interrupted"
        return [Figure("Status", f"{plan.status}: {meaning}")]
    measures = Measures(plan)
    placed = tally.pieces_placed(plan.patterns).total()
    if plan.numbering and plan.numbering.excerpt:
        loads = Figure("Loads", in_ranges(number for own in plan.numbering.loads for number in own))
        return [
            loads,
            _tile("Stock used", stock_in_words(plan)),
            _strips_made(plan) if plan.job.is_slitting else Figure("Pieces", str(placed)),
            *_material(plan, measures),
        ]
    ordered = f" of {sum(item.wanted(plan.goal) for item in plan.job.items)} ordered" if plan.goal != "fill" else ""
    ordered = "" if plan.numbering else ordered
    others = sum(tally.has_other_articles(plan, pattern) for pattern in plan.patterns)
    shorts = len(plan.patterns) - plan.layouts - others
    copies = f", and {counted(shorts, 'short-loaded copy', 'short-loaded copies')}" if shorts else ""
    copies += f", and {counted(others, 'copy', 'copies')} with other articles of the same sizes" if others else ""
    coil = any(pattern.pitch for pattern in plan.patterns)
    return [
        *_outcome(plan),
        _tile("Yield" if coil else "Fill", f"{measures.fill(*plan.patterns):.1%}"),
        *_saving(plan, measures),
        *_free_area(plan, measures),
        _strips_made(plan) if plan.job.is_slitting else Figure("Placed", f"{placed}{ordered}"),
        Figure("Patterns", f"{plan.layouts}{copies}"),
        *_handling(plan.job),
        *_material(plan, measures),
        *_loading_metres(plan),
        *_calendar(plan),
    ]


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"


def amount(number: float) -> str:
    return show(round(number, 2) if abs(number) >= 100 else number)


def usage(plan: Plan, pattern: Pattern) -> str:
    """How much stock a pattern takes."""
    if not pattern.pitch:
        return f"{pattern.count} × {pattern.stock}"
    units, strokes = plan.job.units, counted(pattern.count, "stroke")
    length = long_length(plan.job, pattern.count * pattern.pitch)
    slit = f", slit to {show(pattern.coil_width)} {units}" if pattern.coil_width else ""
    return f"{strokes} at a pitch of {show(pattern.pitch)} {units} = {length} of {pattern.stock}{slit}"


def long_length(job: Job, length: float) -> str:
    unit = run_unit(job.units)
    return f"{show(round(length * MILLIMETRES[job.units] / MILLIMETRES[unit], 2))} {unit}"


def stock_in_words(plan: Plan) -> str:
    units, stocks = plan.job.units, plan.stocks
    if box := plan.container:
        return f"{show(box.length)} × {show(box.width)} × {show(box.height)} {units}"
    used: dict[str, float] = {}
    for pattern in plan.patterns:
        used[pattern.stock] = used.get(pattern.stock, 0) + pattern.count * (pattern.pitch or 1)
    taken = {
        name: f"{long_length(plan.job, n)} of" if stocks[name].coil else f"{amount(n)} ×" for name, n in used.items()
    }
    return ", ".join(f"{words} {name}" for name, words in taken.items()) or "0"


def remnant_word(job: Job) -> str:
    """A wagon has no remnant, so where it is not known to be a sheet the word must suit both."""
    return "remnant" if is_cut(job) else "free end"


def _tile(label: str, words: str) -> Figure:
    return Figure(label, words, tile=(label, words))


def _outcome(plan: Plan) -> Iterator[Figure]:
    assert plan.objective is not None and plan.bound is not None
    objective, bound = amount(plan.objective), amount(plan.bound)
    stock = stock_in_words(plan)
    yield Figure("Container", stock) if plan.container else _tile("Stock used", stock)
    if plan.goal == "enclose":
        yield Figure("Volume", objective)
    elif plan.goal == "fill":
        yield _tile("Value", objective)
    elif plan.job.rules.least == "material":
        power = ("", "²", "³")[kind_of(plan.job).axes - 1]
        yield _tile("Material", f"{objective} {plan.job.units}{power}")
    elif any(stock.cost != 1 or stock.coil for stock in plan.stocks.values()):
        yield _tile("Cost", objective)
    if lacking := tally.unplanned(plan).total() if not plan.numbering else 0:
        yield _tile("Unplanned", counted(lacking, "piece"))
        return
    beat, won = ("exceed", "gained") if plan.goal == "fill" else ("go below", "saved")
    yield Figure("Bound", f"{bound}: proved, no plan can {beat} it", tile=("Proved bound", bound))
    gap = abs(plan.objective - plan.bound) / (plan.objective or 1)
    hope = f"at most {gap:.1%} can still be {won}" if gap else "less may be late"
    means = ", perhaps with more time" if plan.gaining else ", but the gap may lie in the bound"
    means = "; the search was interrupted" if plan.interrupted else means
    yield Figure("Status", "optimal" if plan.status == "optimal" else f"feasible; {hope}{means}")


def _strips_made(plan: Plan) -> Figure:
    ordered, made = tally.pieces_placed(plan.patterns).total(), tally.runs_made(plan).total()
    unit, strips = run_unit(plan.job.units), counted(tally.footprints(plan.patterns).total(), "strip")
    over = f", of which {made - ordered} {unit} are more than is ordered" if made > ordered else ""
    return Figure("Slit", f"{strips} with {made} {unit} in all{over}")


def _saving(plan: Plan, measures: Measures) -> Iterator[Figure]:
    has_grid = plan.goal == "solve" and not any(stock.outline and stock.available for stock in plan.job.stock)
    has_grid = has_grid and not tally.unplanned(plan)
    simple = measures.grid_cost() if has_grid else None
    if simple and plan.objective is not None and simple > plan.objective * (1 + 1e-9):
        method = "one size per bar" if kind_of(plan.job).axes == 1 else "one size to a square grid"
        saved = simple - plan.objective
        yield Figure("Saving", f"{amount(saved)} ({saved / simple:.1%}) over {method}, which takes {amount(simple)}")


def _free_area(plan: Plan, measures: Measures) -> Iterator[Figure]:
    """The kiln-planning paper's objective. Units that run empty count, where it is clear which stock they are."""
    stocks = plan.job.stock
    if plan.goal == "fill" and kind_of(plan.job).often_loaded and len(stocks) == 1 and not stocks[0].height:
        whole = kind_of(plan.job).size(stocks[0])
        free = whole * ((plan.stock_limit or 0) - plan.stock_used * measures.fill(*plan.patterns))
        yield Figure("Free area", f"{free:.0f} {plan.job.units}² on {plan.stock_limit} × {stocks[0].name}")


def _handling(job: Job) -> Iterator[Figure]:
    if only_handling(kind_of(job), job.stock, job.rules):
        return
    if job.handling:
        yield Figure("Handling", f"{job.handling}, as given")
    elif guess := handling_of(job):
        yield Figure("Handling", f"{guess} (guessed; set handling if that is wrong)")
    else:
        yield Figure("Handling", "loaded or cut (nothing shows which; set handling to say)")


def _material(plan: Plan, measures: Measures) -> Iterator[Figure]:
    remnants = []
    for index, pattern in enumerate(plan.patterns):
        several = f"{pattern.count} of " if pattern.count > 1 else ""
        remnants += [f"{several}{size} (pattern {plan.pattern_name(index)})" for size in remnant_sizes(plan, pattern)]
    if remnants:
        yield Figure(remnant_word(plan.job).capitalize(), _first_few(remnants))
    if mass := measures.mass():
        kept = f", {mass.remnant:.1f} kg left as remnant" if mass.remnant else ""
        spent = f"{mass.bought:.1f} kg bought, {mass.used:.1f} kg used, {mass.scrapped:.1f} kg scrapped"
        yield Figure("Mass", spent + kept)
    yield from _cut_length(plan)


def loading_length(plan: Plan, pattern: Pattern) -> float:
    """How much of a vehicle's floor the load takes, from the front wall; 0 for other stock."""
    is_loaded = not plan.container and is_vehicle(plan.job, plan.stocks[pattern.stock])
    return reach(plan.job, pattern.placements) if is_loaded else 0


def _loading_metres(plan: Plan) -> Iterator[Figure]:
    job, lengths = plan.job, [loading_length(plan, pattern) for pattern in plan.patterns]
    if total := sum(pattern.count * length for pattern, length in zip(plan.patterns, lengths)):
        least, index = min((length, index) for index, length in enumerate(lengths) if length)
        shortest = f"{long_length(job, least)} of {long_length(job, plan.stocks[plan.patterns[index].stock].length)}"
        several = f"{long_length(job, total)} in all; the shortest is {shortest} (pattern {plan.pattern_name(index)})"
        name = "Loading feet" if job.units in ("in", "ft") else "Loading metres"
        words = f"{name.lower()}: {shortest if total == least else several}"
        yield Figure("Floor", words, tile=(name, long_length(job, total)))


def remnant_sizes(plan: Plan, pattern: Pattern) -> Iterator[str]:
    for remnant in kept_of(plan.stocks[pattern.stock], pattern):
        yield remnant_size(plan.job, remnant)


def remnant_size(job: Job, remnant: Remnant) -> str:
    left, bottom, right, top = ring_bounds(remnant.outline)
    if remnant.is_rectangle:
        return " × ".join(amount(tidy(side)) for side in (right - left, top - bottom) if side) + f" {job.units}"
    unit = run_unit(job.units)
    area = remnant.area * (MILLIMETRES[job.units] / MILLIMETRES[unit]) ** 2
    return f"{area:.3g} {unit}² within {right - left:.4g} × {top - bottom:.4g} {job.units}"


def remnant_key(number: int) -> str:
    """On a drawing. A part's label has no sign between its letter and its number."""
    return f"R-{number}"


def _cut_length(plan: Plan) -> Iterator[Figure]:
    job, kind = plan.job, kind_of(plan.job)
    if not (job.rules.common_lines and leaves_remnants(job)):
        return
    placed = tally.footprints(plan.patterns)
    own = sum(count * kind.contours(job.named[name]).length for name, count in placed.items())
    saved = sum(pattern.count * common_length(job, pattern) for pattern in plan.patterns)
    words = f"{long_length(job, own - saved)}; common lines save {long_length(job, saved)} ({saved / (own or 1):.1%})"
    yield Figure("Cut length", words)


def _calendar(plan: Plan) -> Iterator[Figure]:
    if plan.days:
        work = "Cutting" if is_cut(plan.job) else "Firing"
        yield Figure(work, f"{counted(len(plan.days), 'day')}, from {plan.days[0].date} to {plan.days[-1].date}")
        proof = f"{plan.lateness} piece-days; no plan can go below {plan.lateness_bound}"
        tile = "Piece-days late", str(plan.lateness)
        yield Figure("Lateness", proof if plan.lateness else "nothing is late", tile)
    if plan.late:
        yield from _late_items(plan)


def _late_items(plan: Plan) -> Iterator[Figure]:
    """The item that waits longest is always named, however few its pieces. Rush orders have a line of their own."""
    longest, items = tally.longest_delays(plan), plan.job.named
    if any(item.rush and item.due for item in plan.job.items) and not tally.rush_days_late(plan):
        yield Figure("Rush", "every rush order is on time")
    for label, is_rush in (("Rush, late", True), ("Late", False)):
        names = sorted((name for name in plan.late if items[name].rush == is_rush), key=lambda name: -plan.late[name])
        if names and (worst := max(names, key=longest.__getitem__)) not in names[:MOST_LISTED]:
            names.remove(worst)
            names.insert(0, worst)
        if late := [f"{plan.late[name]} of {name}, by up to {counted(longest[name], 'day')}" for name in names]:
            yield Figure(label, _first_few(late))


def _first_few(entries: list[str]) -> str:
    more = len(entries) - MOST_LISTED
    return "; ".join(entries[:MOST_LISTED]) + (f"; and {more} more" if more > 0 else "")
