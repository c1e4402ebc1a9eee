"""What the terminal shows: one screen, with the result on its last line."""

import math
from collections import Counter
from collections.abc import Sequence

from cgpack.model import tally
from cgpack.model.plan import Plan
from cgpack.model.text import one_line
from cgpack.report.figures import Figure, counted, figures, stock_in_words, usage

LINES, COLUMNS = 23, 80  # of a standard terminal, less a line for the prompt
FIGURE_LINES, NOTE_LINES = 2, 3  # the most that one of them may take


def summarise(plan: Plan) -> str:
    """The figures always stand. Notes get the room that they leave, and patterns the rest."""
    ending = [_cut(f"{figure.label:<12}{figure.words}", FIGURE_LINES) for figure in (*figures(plan), *_result(plan))]
    title = [_cut(plan.job.title, 1)] if plan.job.title else []
    notes = [_cut(note, NOTE_LINES) for note in plan.notes]
    notes = _fitted(notes, LINES - _height([*title, *ending]), "notes")
    patterns = [_cut(_pattern_line(plan, index), 1) for index in range(min(len(plan.patterns), LINES))]
    room = LINES - _height([*title, *notes, *ending])
    patterns = _fitted(patterns, room, "patterns", unlisted=len(plan.patterns) - len(patterns)) if room > 2 else []
    return "\n".join([*title, *patterns, *notes, *ending])


def _result(plan: Plan) -> list[Figure]:
    if not plan.found or plan.is_excerpt:
        return []
    result = _cut(stock_in_words(plan), 1)
    if plan.lateness:
        result += f", {counted(plan.lateness, 'piece-day')} late"
    elif plan.days:
        result += ", nothing late"
    return [Figure("Result", f"{result} ({plan.status})")]


def _fitted(lines: list[str], room: int, noun: str, unlisted: int = 0) -> list[str]:
    """As many as fit with an empty line after them, and a word on the rest."""
    if not unlisted and _height(lines) < room:
        return [*lines, ""] if lines else []
    shown = list(lines)
    while shown and _height(shown) + 2 > room:
        shown.pop()
    return [*shown, f"... and {len(lines) - len(shown) + unlisted} more {noun}; write the plan with -o to see them", ""]


def _height(lines: Sequence[str]) -> int:
    return sum(max(math.ceil(len(line) / COLUMNS), 1) for line in lines)


def _cut(text: str, lines: int) -> str:
    return one_line(text if len(text) <= lines * COLUMNS else text[: lines * COLUMNS - 4] + " ...")


def _pattern_line(plan: Plan, index: int) -> str:
    pattern = plan.patterns[index]
    parts = Counter(part.item for part in pattern.placements)
    pieces = tally.pieces_placed([pattern])
    contents = ", ".join(
        f"{count} × {name}"
        if pieces[name] == count * pattern.count or plan.job.is_slitting
        else f"{pieces[name] // pattern.count} × {name} in {counted(count, 'stack')}"
        for name, count in parts.most_common()
    )
    short = ""
    if pattern.short_of is not None:
        how = "with other articles" if tally.has_other_articles(plan, pattern) else "short-loaded"
        how = "with some strip to spare" if plan.job.is_slitting else how
        short = f" (pattern {plan.pattern_name(pattern.short_of)}, {how})"
    return f"{plan.pattern_name(index):>3}. {usage(plan, pattern)}{short}: {contents}"
