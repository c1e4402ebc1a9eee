"""A quote as tables: for the terminal, the page, a workbook and a PDF."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date

from cgpack.model.decimals import show
from cgpack.model.job import KILOGRAMS, Job, run_unit, weight_unit
from cgpack.model.text import one_line
from cgpack.quoting.prices import Line, grade_of
from cgpack.quoting.quote import Quote
from cgpack.report.figures import Labelled, long_length, stock_in_words
from cgpack.report.legend import legend
from cgpack.report.paperwork import Table

Cell = str | float | None
Rows = list[Sequence[Cell]]
PLACES = 4  # of the price of one piece, so that many of them still add up


def headlines(quote: Quote) -> list[Labelled]:
    prices, job = quote.prices, quote.plan.job
    lines = [("Total", f"{prices.total:.2f}"), ("Stock", stock_in_words(quote.plan))]
    if prices.cut_length:
        lines.append(("Cut length", long_length(job, prices.cut_length)))
    rates = f"{show(job.rates.per_hour or 0)} an hour, {job.rates.scrap_credit * 100:g}% back for scrap"
    return [
        *lines,
        ("Time", f"{prices.seconds / 60:.1f} min"),
        ("Rates", f"{rates}, markup {job.rates.markup * 100:g}%"),
    ]


def sheets(quote: Quote) -> dict[str, Rows]:
    """Each begins with its header. Figures stay numbers."""
    tables = {
        "Prices": _prices(quote),
        "Other quantities": _others(quote),
        "Costs": _costs(quote),
        "Metal": _metal(quote),
    }
    return {title: listed for title, rows in tables.items() if len(listed := list(rows)) > 1}


def tables(quote: Quote) -> list[Table]:
    entries, made = legend(quote.plan), []
    for title, (header, *rows) in sheets(quote).items():
        words = [[_in_words(str(head), cell) for head, cell in zip(header, row)] for row in rows]
        keys = [] if title == "Metal" else [entries.get(str(row[0])) for row in rows[: len(quote.prices.items)]]
        made.append(
            Table(title, list(map(str, header)), words, keys + [None] * (len(rows) - len(keys)) if keys else ())
        )
    return made


def quote_text(quote: Quote) -> str:
    lines = [one_line(quote.plan.job.title or "Quote")]
    for table in reversed(tables(quote)):
        rows = [list(map(one_line, row)) for row in (table.header, *table.rows)]
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines += ["", table.title]
        for first, *others in rows:
            lines.append("  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip())
    ending = (f"{label:<12}{words}" for label, words in reversed(headlines(quote)))
    return "\n".join([*lines, "", *map(one_line, quote.notes), *ending])


def quote_xlsx(quote: Quote) -> bytes:
    from cgpack.report.formats.spreadsheets import workbook

    summary: Rows = [("Figure", "Value"), *headlines(quote), *(("Note", note) for note in quote.notes)]
    return workbook({**sheets(quote), "Summary": summary}, _title(quote))


def quote_pdf(quote: Quote) -> bytes:
    """The prices have pages of their own, which can go to the customer without the costs behind them."""
    from cgpack.report.formats.pages import framed, front_pages
    from cgpack.report.formats.pdf import scenes_pdf

    every, (total, *figures) = tables(quote), headlines(quote)
    offer = [table for table in every if table.title not in ("Costs", "Metal")]
    notes = [("Note", note) for note in quote.notes]
    bodies = [
        *front_pages(_title(quote), [("Date", str(date.today())), total], offer, 9),
        *front_pages("How the prices come about", [*figures, *notes], every[len(offer) :], 8),
    ]
    return scenes_pdf(framed(bodies, _title(quote)), _title(quote), quote.plan.job.named)


WRITERS: dict[str, Callable[[Quote], bytes]] = {".xlsx": quote_xlsx, ".pdf": quote_pdf}


def _title(quote: Quote) -> str:
    return f"Quote: {quote.plan.job.title}" if quote.plan.job.title else "Quote"


def _prices(quote: Quote) -> Iterator[Sequence[Cell]]:
    job, lines, entries = quote.plan.job, quote.prices.items, legend(quote.plan)
    quantity, each = (
        (f"Run ({run_unit(job.units)})", f"per {run_unit(job.units)}") if job.is_slitting else ("Quantity", "each")
    )
    yield (
        "Part",
        f"Size ({job.units})",
        "Grade",
        quantity,
        f"{weight_unit(job.units)} {each}",
        f"Price {each}",
        "Amount",
    )
    grades = _grades(quote)
    for line, amount in zip(lines, _amounts(lines, quote.prices.total)):
        mass = line.mass and float(f"{line.mass / KILOGRAMS[weight_unit(job.units)]:.4g}")
        yield line.name, entries[line.name].size, grades[line.name], line.quantity, mass, _price(line.price), amount
    yield "Total", None, None, None, None, None, round(quote.prices.total, 2)


def _others(quote: Quote) -> Iterator[Sequence[Cell]]:
    priced = [(other.at.words, other.prices) for other in quote.others if other.prices]
    yield "Part", *(head for words, _ in priced for head in (words, "Price"))
    if not priced:
        return
    for own in zip(*(prices.items for _, prices in priced)):
        yield own[0].name, *(cell for line in own for cell in (line.quantity, _price(line.price)))
    yield "Total", *(cell for _, prices in priced for cell in (None, round(prices.total, 2)))


def _costs(quote: Quote) -> Iterator[Sequence[Cell]]:
    first = 2 if quote.plan.job.is_slitting else 0  # a strip has no path
    yield "Part", *(f"Cut ({quote.plan.job.units})", "Pierces")[first:], "Seconds", "Material", "Cutting", "Price"
    for line in quote.prices.items:
        money = map(_price, (line.material_cost, line.cutting_cost, line.price))
        yield line.name, *(float(f"{line.cut_length:.6g}"), line.pierces)[first:], round(line.seconds, 2), *money


def _metal(quote: Quote) -> Iterator[Sequence[Cell]]:
    yield "Grade", "Bought", "Less remnants", "Less scrap", "Charged"
    for metal in quote.prices.metal:
        grade = _grade_in_words(quote.plan.job, metal.material, metal.thickness)
        money = metal.bought, metal.remnants, metal.scrap_credit, metal.charged
        yield grade or "any", *(round(figure, 2) for figure in money)


def _amounts(lines: Sequence[Line], total: float) -> list[float]:
    """In cents that add up to the total: those that are nearest to the next cent are rounded up."""
    exact = [100 * line.quantity * line.price for line in lines]
    cents = list(map(math.floor, exact))
    nearest = sorted(range(len(lines)), key=lambda index: cents[index] - exact[index])
    for index in nearest[: round(100 * round(total, 2)) - sum(cents)]:
        cents[index] += 1
    return [each / 100 for each in cents]


def _price(figure: float) -> float:
    return round(figure, PLACES)


def _grades(quote: Quote) -> dict[str, str]:
    """What each part is cut from."""
    job, grades = quote.plan.job, defaultdict(set)
    for pattern in quote.plan.patterns:
        for part in pattern.placements:
            grades[part.item].add(_grade_in_words(job, *grade_of(job, pattern)))
    return {name: " or ".join(sorted(own)) for name, own in grades.items()}


def _grade_in_words(job: Job, material: str, thickness: float) -> str:
    return f"{material} {show(thickness)} {job.units}".strip() if thickness else material


def _in_words(head: str, cell: Cell) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    if head.startswith(("Price", "Material", "Cutting")):
        return f"{cell:.{PLACES}f}"
    return f"{cell:.2f}" if head.startswith(("Amount", "Bought", "Less", "Charged")) else show(cell)
