"""A DXF as its records, each parsed on its own and only when it is needed.

Loading it as one document would trust its handles and owners, and drop what they do not account for. Many programs
write those wrongly, and a viewer shows such files whole all the same.
"""

import io
import math
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice, pairwise
from typing import Any

from attrs import Factory, define
from ezdxf.entities import factory
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.lldxf.extendedtags import ExtendedTags
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import POINT_CODES, TYPE_TABLE, DXFTag, dxftag
from ezdxf.tools.codepage import toencoding

from cgpack.errors import file_error
from cgpack.files.drawings.curves import LEAST_FOR_A_CURVE, Drawing
from cgpack.model.limits import RECORDS, VERTICES

# A group code is a number, so a 0 before a line with a letter is a code, and no value.
_RECORD = re.compile(rb"\n[ \t]*0+[ \t]*\n[ \t]*([0-9]*[A-Za-z_][^\n]*)")
_POINT = re.compile(rb"\n[ \t]*1[01][ \t]*\n[^\n]*\n[ \t]*2[01][ \t]*(?=\n)")
_NAME = re.compile(rb"\A(?:[^\n]*\n[^\n]*\n)*?[ \t]*2[ \t]*\n([^\n]*)")
_FOLLOWERS = {"VERTEX": "POLYLINE", "ATTRIB": "INSERT"}
# The library finds these entities' data only behind their marker, which some programs leave out.
_MARKERS = {"SPLINE": "AcDbSpline", "LWPOLYLINE": "AcDbPolyline", "MTEXT": "AcDbMText", "HATCH": "AcDbHatch"}
_UNREAD_CODES, _FIRST_EXTENDED = (5, 105, 310, 999), 1000  # handles, binary data, comments; and other programs' data
_COMMON_CODES = (6, 8, 60, 62, 67, 420)


class Record:
    def __init__(self, name: str, data: bytes, encoding: str) -> None:
        self.name, self._data, self._encoding = name, data, encoding
        self.followers: list[Record] = []  # a polyline's vertices, or an insert's attributes
        self._damage = ""

    @cached_property
    def tags(self) -> list[tuple[int, Any]]:
        """A point's coordinates may come in any order, as x, x, y, y do in some programs' lines."""
        lines, tags, points = self._data.split(b"\n"), list[tuple[int, Any]](), dict[int, list[float]]()
        for code, raw in zip(map(int, lines[2::2]), lines[3::2]):
            if code in _UNREAD_CODES or code >= _FIRST_EXTENDED:
                continue
            value = self._value(code, raw)
            if code in POINT_CODES:
                points[code] = [value, 0.0, 0.0]
                tags.append((code, points[code]))
            elif code - 10 in points:
                points[code - 10][1] = value
            elif code - 20 in points:
                points[code - 20][2] = value
            else:
                tags.append((code, value))
        return tags

    def _value(self, code: int, raw: bytes) -> Any:
        """Small programs write a decimal comma where the system has one, and 1.0 for a flag."""
        if (sort := TYPE_TABLE.get(code)) is None:
            return _unescaped(raw.decode(self._encoding, "replace"))
        try:
            number = float(raw.replace(b",", b"."))
        except ValueError:
            number = math.nan
        if math.isfinite(number):
            return sort(number)
        self._damage = f"{raw.decode('latin-1').strip()[:20]!r} is no finite number"
        return 0

    def get(self, code: int, default: Any = None) -> Any:
        """Its first value of that group code."""
        return self._values.get(code, default)

    @property
    def label(self) -> str:
        """The name of a block, a layer or a line type, in lower case. A file may have very many that are not used."""
        found = _NAME.search(self._data)
        return _unescaped(found[1].decode(self._encoding, "replace")).strip().lower() if found else ""

    @cached_property
    def _values(self) -> dict[int, Any]:
        return dict(reversed(self.tags))

    def require_sound(self) -> None:
        if self.tags and self._damage:
            raise ValueError(self._damage)

    @cached_property
    def entity(self) -> Any:
        tags = [dxftag(code, value) for code, value in self.tags]
        if self.name in _MARKERS and DXFTag(100, _MARKERS[self.name]) not in tags:
            common = [tag for tag in tags if tag.code in _COMMON_CODES]
            own = [tag for tag in tags if tag.code not in (*_COMMON_CODES, 100)]
            tags = [DXFTag(100, "AcDbEntity"), *common, DXFTag(100, _MARKERS[self.name]), *own]
        elif self.name in _MARKERS and DXFTag(100, "AcDbEntity") not in tags:
            tags = [DXFTag(100, "AcDbEntity"), *tags]
        elif self.name not in _MARKERS:
            tags = [tag for tag in tags if tag.code != 100]  # without any, each value is found wherever it stands
        return factory.load(ExtendedTags([DXFTag(0, self.name), *tags]))

    @property
    def least_vertices(self) -> int:
        """Quickly, without parsing it."""
        if self.name in ("LWPOLYLINE", "SPLINE", "HATCH"):
            points = sum(1 for _ in islice(_POINT.finditer(self._data), 4 * VERTICES.most)) - 1
            return {"LWPOLYLINE": points, "SPLINE": points * LEAST_FOR_A_CURVE // 3}.get(self.name, points // 3)
        return {"LINE": 1, "ARC": 1, "CIRCLE": 2, "POLYLINE": len(self.followers) - 1}.get(self.name, 0)


@define(eq=False)
class Block:
    head: Record
    records: list[Record] = Factory(list)


class DxfFile:
    def __init__(self, data: bytes, drawing: Drawing) -> None:
        data = _as_text(data) if data.startswith(b"AutoCAD Binary DXF") else data
        self._data = b"\n" + data.removeprefix(b"\xef\xbb\xbf")
        for line_end in (b"\r\r\n", b"\r\n", b"\r"):
            self._data = self._data.replace(line_end, b"\n")
        self.entities: list[Record] = []
        self.blocks: dict[str, Block] = {}  # these three by their names in lower case
        self.layers: dict[str, Record] = {}
        self.line_types: dict[str, Record] = {}
        self._read(drawing)

    def variable(self, name: str) -> str:
        found = re.search(rb"\n[ \t]*\$" + name.encode() + rb"[ \t]*\n[ \t]*\d+[ \t]*\n([^\n]*)", self._data)
        return found[1].decode("latin-1").strip() if found else ""

    def _read(self, drawing: Drawing) -> None:
        section, listed, seen = None, list[Record](), set()
        for count, record in enumerate(self._records()):
            if count > RECORDS.most:
                raise file_error(drawing.place, RECORDS.refusal(f"it has more than {RECORDS.most:,} records"))
            if record.name == "SECTION":
                section = str(record.get(2)).strip().upper()
                listed = self.entities if section == "ENTITIES" else []
                seen.add(section)
            elif record.name in ("ENDSEC", "EOF"):
                section = None
            elif record.name in ("LAYER", "LTYPE"):
                table = self.layers if record.name == "LAYER" else self.line_types
                table[record.label] = record
            elif record.name == "BLOCK":
                listed = []
                self.blocks[record.label] = Block(record, listed)
            elif listed and _FOLLOWERS.get(record.name) == listed[-1].name:
                listed[-1].followers.append(record)
                drawing.require_within_limits(0, len(listed[-1].followers) - 1)
            elif record.name not in ("SEQEND", "ENDBLK") and section in ("ENTITIES", "BLOCKS"):
                listed.append(record)
                drawing.require_within_limits(len(listed), 0)
        if section in ("ENTITIES", "BLOCKS") or "ENTITIES" not in seen:
            raise ValueError("it ends before its entities do" if seen else "it has no section of entities")

    def _records(self) -> Iterator[Record]:
        encoding = self._encoding()
        heads: Iterator[Any] = chain(_RECORD.finditer(self._data), [None])
        for found, following in pairwise(heads):
            data = self._data[found.start() + 1 : following and following.start()].rstrip(b"\x1a")
            data = data if data.count(b"\n") % 2 else data.rpartition(b"\n")[0]  # a blank line, or half a tag
            yield Record(found[1].decode("latin-1").strip().upper(), data, encoding)

    def _encoding(self) -> str:
        """Many programs write UTF-8 whatever code page they state, and other text is hardly ever valid as that."""
        try:
            self._data.decode("utf-8")
        except UnicodeError:
            return toencoding(self.variable("DWGCODEPAGE"))
        return "utf-8"


def _unescaped(text: str) -> str:
    return decode_mif_to_unicode(decode_dxf_unicode(text)) if "\\" in text else text


def _as_text(binary: bytes) -> bytes:
    lines = io.BytesIO()
    for code, value in binary_tags_loader(binary):
        words = value.hex() if isinstance(value, bytes) else str(value).replace("\n", " ")
        lines.write(f"{code}\n{words}\n".encode("utf-8", "replace"))
    return lines.getvalue()
