"""Solves a planted job, and plans it again. Whatever is claimed must hold for the planted plan too."""

import random
from collections import Counter
from datetime import timedelta

from attrs import evolve

import cgpack
from cgpack.kinds.checker import is_legal
from cgpack.model.plan import HousePattern
from cgpack.planning.finish.calendar import dated_plan, dated_units
from cgpack.planning.searches import sequential
from tests.planted.outputs import check_files, check_remnants
from tests.planted.planter import START, planted

WEEKS_LATE = timedelta(28)  # beyond every day off, and on the same weekdays


def is_worse(found, known):
    if not found.found or found.lateness:
        return True
    return (known.objective - found.objective) * (1 if known.goal == "fill" else -1) > 1e-6 * known.objective


def verdict(seed, rounds, judge=lambda table, plan: None, pinning=0.2):
    """The features, the planted plan and the one found. It raises if a search makes a false claim."""
    table, features, known = planted(seed)
    draw, job = random.Random(-seed - 1), known.job

    def searched(job=job, **options):
        options |= {"count": known.stock_limit} if known.goal == "fill" else {}
        plan = getattr(cgpack, known.goal)(job, rounds=rounds, **options)
        _check_claims(plan, known)
        judge(table, plan)
        return plan

    found = searched()
    if found.found and found.patterns and draw.random() < 0.1:
        features.append("files")
        check_files(found)
    if known.goal != "enclose" and (job.schedule or draw.random() < 0.25):
        start = found if found.found and (draw.random() < 0.5 or cgpack.check_plan(known)) else known
        options = _again(draw, start, known)
        features += options
        _check_kept(searched(**options), options)
    if known.goal != "enclose" and found.found and found.patterns and draw.random() < pinning:
        features += _again_with_pins(draw, found, searched)
    return features, known, found


def _again_with_pins(draw, found, searched):
    """Some loads and parts are pinned, and others taken off. One layout also becomes a house pattern."""
    if found.goal == "fill" and any(item.share is not None for item in found.job.items):
        return []
    is_thinned = draw.random() < 0.6 and found.job.kind != "boxes" and not found.job.feeds
    patterns = [_with_pins(draw, pattern, is_thinned) for pattern in found.patterns]
    start = evolve(found, patterns=tuple(patterns))
    if not all(is_legal(found.job, pattern) for pattern in patterns):
        return []
    house = HousePattern(name="ours", stock=found.patterns[0].stock, placements=found.patterns[0].placements)
    plan = searched(evolve(found.job, house_patterns=(house,)), start_from=start)
    assert not [note for note in plan.notes if "fault" in note]
    # With two firings, the job that is left may count fewer fired pieces as free than there are.
    if not (is_thinned or found.job.rules.max_patterns or found.job.feeds):
        assert plan.found and (plan.lateness < found.lateness or not is_worse(evolve(plan, lateness=0), found))
    if plan.found:
        assert _pins(plan) == _pins(start)
    return ["pins"]


def _with_pins(draw, pattern, is_thinned):
    pattern, chance = evolve(pattern, short_of=None), draw.random()
    if chance < 0.25:
        return evolve(pattern, pinned=True)
    parts = [evolve(part, pinned=chance < 0.7 and draw.random() < 0.3) for part in pattern.placements]
    kept = [part for part in parts if part.pinned or not is_thinned or draw.random() < 0.4]
    return evolve(pattern, placements=tuple(kept or parts))


def _pins(plan):
    pins = Counter()
    for pattern in plan.patterns:
        for part in (part for part in pattern.placements if part.pinned or pattern.pinned):
            pins[pattern.stock, pattern.pinned and len(pattern.placements), part] += pattern.count
    return pins


def _again(draw, start, known):
    options = {"start_from": start} if draw.random() < 0.7 else {}
    if known.goal == "fill":
        return {"start_from": start}
    if not options or draw.random() < 0.3:
        options["max_patterns"] = len(known.patterns) + draw.randint(0, 1)
    if known.job.schedule and "start_from" in options and not cgpack.check_plan(start) and draw.random() < 0.8:
        if draw.random() < 0.4:  # so that the days which are kept may be empty
            later = [(pattern, day + WEEKS_LATE) for pattern, day in dated_units(start)]
            options["start_from"] = start = dated_plan(known.job, later, redraw=False)
        options["keep_through"] = draw.choice([START - timedelta(1), START, *(day.date for day in start.days)])
    if sequential.applies(known.job) and not known.job.schedule and draw.random() < 0.3:
        options["method"] = "sequential"
    return options


def _check_claims(plan, known):
    assert plan.status != "infeasible"
    assert not [plugin.set_aside for plugin in plan.plugins if plugin.set_aside]
    assert plan.lateness_bound <= known.lateness
    slack = 1e-6 * max(known.objective, 1)
    if known.goal == "fill":
        assert plan.found  # any part may be left out
        assert plan.bound >= known.objective - slack
    else:
        assert plan.bound <= known.objective + slack
    if plan.found:
        assert cgpack.check_plan(plan) == []
        check_remnants(plan)


def _check_kept(plan, options):
    """The days that are kept stay as they were. Otherwise a legal earlier plan is never lost."""
    old, through = options.get("start_from"), options.get("keep_through")
    if through and plan.found:
        before, now = ({(_bare(unit), day) for unit, day in dated_units(p) if day <= through} for p in (old, plan))
        assert before == now
    elif old and not (through or "max_patterns" in options or plan.job.rules.max_patterns or cgpack.check_plan(old)):
        assert plan.found and plan.lateness <= old.lateness
        assert plan.lateness < old.lateness or not is_worse(evolve(plan, lateness=0), old)


def _bare(pattern):
    return pattern.stock, pattern.count, frozenset((p.item, round(p.x, 5), round(p.y, 5)) for p in pattern.placements)
