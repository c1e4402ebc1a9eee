"""What became of everything in a drawing, as data."""

from collections.abc import Callable, Mapping

from attrs import field, frozen

from cgpack.report.drawing.scene import Scene


@frozen(kw_only=True)
class PenReading:
    """The entities of one layer, colour and line type."""

    layer: str
    colour: str
    line_type: str  # empty for unbroken lines
    basis: str  # of its role: "as given", "by its name", or empty where the geometry decided
    outlines: int
    holes: int
    marks: int
    left_out: Mapping[str, int]  # by the reason

    @property
    def in_words(self) -> str:
        counts = {"in outlines": self.outlines, "in holes": self.holes, "in marks": self.marks}
        counts |= {f"left out ({reason})": count for reason, count in self.left_out.items()}
        return ", ".join(f"{count} {fate}" for fate, count in counts.items() if count)


@frozen(kw_only=True)
class DrawingReading:
    name: str
    parts: int  # none while a question stands
    drawn: tuple[float, float]  # the extent of all its lines, in the job's unit
    read: tuple[float, float]  # that of its parts
    pens: tuple[PenReading, ...]
    _picture: Callable[[], Scene] = field(eq=False, repr=False)

    def extents_in_words(self, units: str) -> str:
        drawn, read = (f"{length:g} × {width:g} {units}" for length, width in (self.drawn, self.read))
        return f"All that is drawn measures {drawn}, and what is read of it {read}."

    def scene(self) -> Scene:
        return self._picture()
