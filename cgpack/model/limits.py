"""The most that cgpack accepts. Input past a limit is refused at once, with the limit's name."""

from attrs import frozen


@frozen
class Limit:
    name: str
    most: int

    def refusal(self, found: str) -> str:
        return f'{found}; the limit "{self.name}" is {self.most:,}'


FILE_BYTES = Limit("file size", 20_000_000)
PLAN_BYTES = Limit("plan size", 500_000_000)
ROWS = Limit("rows", 20_000)
STOCKS = Limit("stock sizes", 500)
SIZE = Limit("largest size", 100_000_000)
SMALLEST_SIZE = 0.0001  # a hundred times the tolerance
QUANTITY = Limit("quantity", 1_000_000_000)
PARTS_PER_PATTERN = Limit("parts per pattern", 50_000)
NESTING_DEPTH = Limit("nesting depth", 100)
PER_STACK = Limit("pieces per stack", 10_000)
ZONES = Limit("keep-out zones", 200)
POSTS = Limit("post heights", 50)
DAYS = Limit("firing days", 20_000)
LOADS = Limit("planned loads", 200_000)
SAGGAR_DAYS = Limit("saggar days", 100)
WAIT_DAYS = Limit("days between firings", 365)
VERTICES = Limit("vertices", 100_000)
ENTITIES = Limit("drawing entities", 50_000)
RECORDS = Limit("drawing records", 300_000)
BLOCK_DEPTH = Limit("block depth", 20)
RUN = Limit("run of a master coil", 1_000_000)
ANGLES = Limit("angles", 720)
