"""Sheets with no waste at all, from straight-sided parts whose edges match."""

from cgpack.plugin import Pricer, Problem

MOST_CORNERS = 16


def create(problem: Problem) -> Pricer | None:
    """Sheets that straight-sided parts fill exactly, by fitting corner into corner."""
    space = problem.space
    is_plain = (
        problem.kind == "shapes"
        and space.length
        and not (space.keep_out or space.coil)
        and len(space.outline) <= MOST_CORNERS
    )
    if not is_plain or any(
        piece.diameter or piece.oval or len(piece.outline) > MOST_CORNERS for piece in problem.pieces
    ):
        return None
    from cgpack_tiling.pricer import TilingPricer

    return TilingPricer(problem)
