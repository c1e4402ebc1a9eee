"""The quantity that a drawing's text asks for."""

import re

import shapely

from cgpack.files.drawings.sorting.study import Study

_LABEL = r"(?:qty|quantity|qté|quantité|anzahl|stückzahl|stück|stk|menge|cantidad|cant|qtd|quantità|aantal|кол-во)"
_UNIT = r"(?:off|pcs|pieces|reqd|req'd|required|stück|stk|stuks|pièces|piezas|pzas|pezzi|peças|szt|шт)"
_COUNT = re.compile(rf"\b{_LABEL}[\s.:=]*([1-9]\d{{0,5}})(?![.,]?\d)|(?<![\w.,/-])([1-9]\d{{0,5}})\s*{_UNIT}\b", re.I)
_BARE_LABEL = re.compile(rf"{_LABEL}[\s.:]*", re.I)
_ABOUT_HOLES = re.compile(r"hole|slot|thru|[ø⌀∅]|\b[MR]\d", re.I)  # as in "Ø8, 4 off"
FIELD_REACH = 8  # times a label's height: how far off its value stands in a title block


def written_counts(study: Study) -> dict[int, str]:
    """Each count, with the words that give it."""
    counts = {}
    for index, text in enumerate(study.texts):
        text = f"{text} {_value_beside(index, study)}" if _BARE_LABEL.fullmatch(text) else text
        if (found := _COUNT.search(text)) and not _ABOUT_HOLES.search(text):
            counts[int(found[1] or found[2])] = text
    return counts


def _value_beside(label: int, study: Study) -> str:
    boxes = study.text_boxes.geometries
    height = boxes[label].minimum_clearance
    near = study.text_boxes.query(boxes[label], "dwithin", FIELD_REACH * height).tolist()
    numbers = [index for index in near if study.texts[index].isdecimal()]
    return study.texts[min(numbers, key=lambda index: shapely.distance(boxes[index], boxes[label]))] if numbers else ""
