"""Dies for one blank each, for true shapes and for coil that is slit to order."""

from cgpack.plugin import Found, Layout, Pricer, Problem, Request, best_strip

MOST_SLIT_LANES = 4  # where the job sets no limit: each more gains a little, without end
MOST_LANES = 1000


def create(problem: Problem) -> Pricer | None:
    """The best angle, pitch and lanes of one blank on a coil."""
    left_to_others = problem.kind != "shapes" and problem.space.width and problem.rules.lanes is None
    return PressPricer(problem) if problem.space.coil and not left_to_others else None


class PressPricer:
    in_rows = slits = True

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._lanes = problem.rules.lanes or (MOST_LANES if problem.space.width else MOST_SLIT_LANES)
        self._dies: dict[int, Layout | None] = {}
        self._allowed = [0] * len(problem.pieces)  # the lanes that each die could have had

    def price(self, request: Request) -> Found:
        problem = self._problem
        wanted = [piece for piece in range(len(problem.pieces)) if request.caps[piece] and request.values[piece]]
        for piece in wanted:
            lanes = min(self._lanes, int(request.caps[piece]))
            if lanes > self._allowed[piece] and not request.stop():
                strip = best_strip(problem.kind, problem.pieces[piece], problem.rules, problem.space.width, 1, lanes)
                self._dies[piece] = strip and strip.layout
                self._allowed[piece] = lanes
        dies = (_for_piece(die, piece, int(request.caps[piece])) for piece in wanted if (die := self._dies.get(piece)))
        return Found([die for die in dies if request.worth(die) > request.beat], exhausted=not request.stop())


def _for_piece(layout: Layout, piece: int, cap: int) -> Layout:
    return Layout(tuple(spot._replace(piece=piece) for spot in layout.spots[:cap]), layout.pitch, layout.coil_width)
