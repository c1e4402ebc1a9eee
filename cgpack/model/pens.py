"""How the lines and the words of a drawing look: their colours, and the alignment of text."""

import re

Colour = int | str  # one of DXF's 255 numbered colours, or any other as "#rrggbb"
BLACK = 7  # CAD programs show it white on a dark screen
NAMES = {1: "red", 2: "yellow", 3: "green", 4: "cyan", 5: "blue", 6: "magenta", BLACK: "black"}
ALIGNS = [f"{level}{side}" for level in ("", "bottom ", "middle ", "top ") for side in ("left", "centre", "right")]
_NUMBERS = {name: number for number, name in NAMES.items()} | {"white": BLACK}
_PURE = {"#ff0000": 1, "#ffff00": 2, "#00ff00": 3, "#00ffff": 4, "#0000ff": 5, "#ff00ff": 6}
_PURE |= {"#000000": BLACK, "#ffffff": BLACK}


def colour_of(given: object) -> Colour:
    """From its name, its number or its "#rrggbb". One colour has one form, so that an answer finds it in any file."""
    words = str(given).strip().lower()
    if re.fullmatch(r"#[0-9a-f]{6}", words):
        return _PURE.get(words, words)
    if re.fullmatch(r"[0-9]{1,3}", words) and 1 <= int(words) <= 255:
        return int(words)
    if words not in _NUMBERS:
        raise ValueError(f"{words[:40]!r} is no colour; give {', '.join(NAMES.values())}, 1 to 255, or #rrggbb")
    return _NUMBERS[words]


def colour_name(colour: Colour) -> str:
    return NAMES.get(colour, str(colour)) if isinstance(colour, int) else colour


def rgb(colour: Colour) -> tuple[int, ...]:
    from ezdxf.colors import aci2rgb  # slow to load

    if isinstance(colour, str):
        return tuple(bytes.fromhex(colour[1:]))
    return (0, 0, 0) if colour == BLACK else tuple(aci2rgb(colour))


def mirrored_align(align: str) -> str:
    """Mirrored text is turned about, to stay legible. It then covers the same place if its anchor changes ends."""
    return align.replace("left", "right") if "left" in align else align.replace("right", "left")
