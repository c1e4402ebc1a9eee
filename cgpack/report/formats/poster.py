"""All the drawings of a plan on one scene, for SVG and PNG."""

import math
from collections.abc import Sequence

from cgpack.model.plan import Day, Plan
from cgpack.report.drawing.scene import Inset, Scene, Text
from cgpack.report.figures import Labelled
from cgpack.report.formats.typesetting import flow_tables, heading, paragraph, place_views, table_height
from cgpack.report.overview import headlines
from cgpack.report.paperwork import WIDE, Paperwork, PatternPage

BORDER = 22


def poster(plan: Plan, day: Day | None) -> Scene:
    paperwork = Paperwork(plan, day)
    warnings = [("Warning", f"{words}.") for words in plan.job.warnings]
    return poster_of(paperwork.title, [*headlines(paperwork), *warnings], paperwork.all())


def poster_of(title: str, figures: Sequence[Labelled], pages: Sequence[PatternPage]) -> Scene:
    cards = [_card(page) for page in pages]
    columns = max(min(round(math.sqrt(sum(card.height for card in cards) / WIDE[0])), len(cards)), 1)
    scene = Scene(columns * (WIDE[0] + BORDER) + BORDER, 0)
    y = paragraph(scene, BORDER - 14, title, 15, bold=True, x=BORDER) + 4
    for label, words in figures:
        scene.add(Text(BORDER, y + 14.5, label, 10, bold=True))
        y = paragraph(scene, y, words, 10, x=BORDER + 75)
    for first in range(0, len(cards), columns):
        row = cards[first : first + columns]
        scene.add(*(Inset(BORDER + place * (WIDE[0] + BORDER), y + BORDER, card) for place, card in enumerate(row)))
        y += BORDER + max(card.height for card in row)
    scene.height = y + BORDER
    return scene


def _card(pattern_page: PatternPage) -> Scene:
    card = Scene(WIDE[0], 0)
    y, _ = place_views(card, pattern_page.views, heading(card, pattern_page), math.inf)
    card.height = y + table_height(pattern_page.contents, 8.5, WIDE[0])
    flow_tables(card, [pattern_page.contents], y, card.height, 8.5)
    return card
