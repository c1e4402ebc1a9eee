"""The style of each element of an SVG, by the cascade of CSS."""

from collections.abc import Iterator, Mapping
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

Style = Mapping[str, str]
INHERITED = {"fill": "black", "stroke": "none", "color": "black", "visibility": "visible", "stroke-dasharray": "none"}
INHERITED |= {
    "stroke-width": "1",
    "fill-opacity": "1",
    "stroke-opacity": "1",
    "font-size": "16",
    "text-anchor": "start",
}
OWN = ("display", "opacity", "transform", "clip-path", "mask")


class Styles:
    def __init__(self, root: Element) -> None:
        self._matcher = cssselect2.Matcher()
        sheets = ["".join(element.itertext()) for element in root.iter() if tag_of(element) == "style"]
        for sheet in sheets:
            self._add(tinycss2.parse_stylesheet(sheet, skip_comments=True, skip_whitespace=True))
        wrappers = cssselect2.ElementWrapper.from_xml_root(root).iter_subtree() if sheets else ()
        self._wrappers = {wrapper.etree_element: wrapper for wrapper in wrappers}
        self._declared: dict[Element, dict[str, str]] = {}

    def of(self, element: Element, outer: Style) -> Style:
        """A clone inherits from where it is used, so `outer` need not be its parent's."""
        if element not in self._declared:
            self._declared[element] = self._cascade(element)
        return {key: outer[key] for key in INHERITED} | self._declared[element]

    def _add(self, rules: list[Any]) -> None:
        for rule in rules:
            if rule.type == "qualified-rule":
                try:
                    selectors = cssselect2.compile_selector_list(rule.prelude)
                except cssselect2.SelectorError:  # a browser passes over such a rule too
                    continue
                declarations = list(_declarations(rule.content))
                for selector in selectors:
                    self._matcher.add_selector(selector, declarations)
            elif rule.type == "at-rule" and tinycss2.serialize(rule.prelude).strip() in ("all", "screen"):
                self._add(tinycss2.parse_rule_list(rule.content or [], skip_comments=True, skip_whitespace=True))

    def _cascade(self, element: Element) -> dict[str, str]:
        """Attributes give way to rules, those to the element's own style, and all to what is important."""
        matches = self._matcher.match(self._wrappers[element]) if self._wrappers else []
        declared = [(False, key, value) for key, value in element.items()]
        declared += [each for _, _, pseudo, declarations in matches if not pseudo for each in declarations]
        declared += _declarations(element.get("style", ""))
        last = {key: value.strip() for _, key, value in sorted(declared, key=lambda each: each[0])}
        return {key: value for key, value in last.items() if key in (*INHERITED, *OWN) and value not in ("inherit", "")}


def tag_of(element: Element) -> str:
    """Other programs' elements have none, since a browser passes over them."""
    space, _, tag = element.tag.rpartition("}")
    return tag if space in ("", "{http://www.w3.org/2000/svg") else ""


def _declarations(content: Any) -> Iterator[tuple[bool, str, str]]:
    for each in tinycss2.parse_blocks_contents(content, skip_comments=True) if content else ():
        if each.type == "declaration":
            yield each.important, each.lower_name, tinycss2.serialize(each.value)
