import numpy as np

from cgpack.plugin import Found, Layout, Pace, Problem, Request, Spot, trim


class DropIn:
    pace = Pace.SEARCH  # ask it on every core, once the quick pricers have nothing more

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.radii = np.array([piece.diameter / 2 for piece in problem.pieces])

    def price(self, request: Request) -> Found:
        layouts = []
        for _ in range(1 + int(request.effort)):  # count work, not seconds, so that a seed repeats
            if request.stop():
                break
            layouts.append(self.attempt(request))
        # A search proves nothing, so a Found has no place for a bound.
        return Found([layout for layout in layouts if request.worth(layout) > request.beat])

    def attempt(self, request: Request) -> Layout:
        space, rules = self.problem.space, self.problem.rules
        xs = np.repeat(np.linspace(0, space.length, 120), 120)
        ys = np.tile(np.linspace(0, space.width, 120), 120)
        # For each point, the largest radius that can have its centre there.
        room = np.minimum.reduce([xs, ys, space.length - xs, space.width - ys]) - rules.margin
        rates = request.values / self.radii**2 * request.random.lognormal(0, 0.1, len(self.radii))
        spots = []
        for piece in (-rates).argsort().tolist():
            for _ in range(request.caps[piece] if request.values[piece] else 0):
                free = np.flatnonzero(room >= self.radii[piece])
                if not len(free):
                    break
                x, y = float(xs[free[0]]), float(ys[free[0]])
                spots.append(Spot(piece, x, y))
                room = np.minimum(room, np.hypot(xs - x, ys - y) - self.radii[piece] - rules.gap)
        return trim(self.problem, request, spots)  # which minds the keep-out zones and the weight


def create(problem: Problem) -> DropIn | None:
    """Drops circles into the leftmost hole, those that earn the most for their area first."""
    rectangular = problem.space.length and problem.space.width
    return DropIn(problem) if problem.kind == "circles" and problem.rules.layout == "free" and rectangular else None
