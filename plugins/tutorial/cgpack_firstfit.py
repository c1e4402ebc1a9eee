from cgpack.plugin import Problem, Proved, Request, WholeSizes, trim


class FirstFit:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.whole = WholeSizes(problem)  # integer lengths, with kerf and end trim folded in

    def price(self, request: Request) -> Proved:
        lengths, pieces, room = self.whole.sizes[:, 0], self.whole.owners, self.whole.room[0]
        rates = request.values[pieces] / lengths
        spots, at = [], 0
        for shape in (-rates).argsort():
            for _ in range(min(request.caps[pieces[shape]], (room - at) // lengths[shape])):
                spots.append(self.whole.spot(shape, [at]))
                at += lengths[shape]
        bound = rates.max(initial=0) * room + 1  # the 1 covers rounding
        argument = "no bar earns more than its whole length at the best rate"
        return Proved([trim(self.problem, request, spots)], bound=bound, by=argument, exhausted=True)


def create(problem: Problem) -> FirstFit | None:
    """Fills a bar with the pieces that earn the most for their length."""
    return FirstFit(problem) if problem.kind == "bars" else None
