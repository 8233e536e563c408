"""Takes out of a letterhead's XML whatever could open, fetch or run something."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from docx.oxml.ns import qn

from offers.base.errors import InputError
from offers.base.language import gettext as _

_RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
_PICTURES = ("blip", "imagedata", "fill")
_ADDRESSES = ("href", "althref", "src", "relid", "gfxdata", "movie")
_DROPPED = {
    *("OLEObject", "objectEmbed", "objectLink", "control", "altChunk", "subDoc", "movie"),
    *("hlinkClick", "hlinkHover", "extLst", "dataBinding", "placeholder", "binData"),
    *("del", "moveFrom", "rPrChange", "pPrChange", "bookmarkStart", "bookmarkEnd"),
    *("commentRangeStart", "commentRangeEnd", "commentReference"),
    *("footnoteReference", "endnoteReference", "numPr", "sectPr", "ffData"),
}
_UNWRAPPED = ("hyperlink", "ins", "moveTo")
_KEPT_FIELD = re.compile(r"\s*(PAGE|NUMPAGES|SECTIONPAGES|DATE|TIME)(\s+\\.*)?\s*", re.IGNORECASE)


def clean(root: Any, pictures: Collection[str]) -> None:
    """A link and a field keep their text, and an embedded object its picture. Afterwards the XML
    refers to nothing but the ids in `pictures`."""
    for element in list(root.iterdescendants()):
        name = _local(element.tag) if isinstance(element.tag, str) else ""
        if not name or name in _DROPPED or _is_hidden(element):
            element.getparent().remove(element)
    for element in list(root.iterdescendants()):
        name = _local(element.tag)
        if name in _UNWRAPPED or (name == "fldSimple" and not _kept(element.get(qn("w:instr")))):
            _unwrap(element)
            continue
        if name == "object":
            element.tag = qn("w:pict")
            element.attrib.clear()
        _keep_only_pictures(element, pictures)
    _unlink_fields(root)


def picture_references(root: Any) -> list[tuple[Any, str]]:
    """Each element that names another part, with its attribute. Once cleaned, only pictures do."""
    return [(each, key) for each in root.iter() for key in each.attrib if key.startswith(_RELATION)]


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _is_hidden(element: Any) -> bool:
    mark = element.find(f"{qn('w:rPr')}/{qn('w:vanish')}") if element.tag == qn("w:r") else None
    return mark is not None and mark.get(qn("w:val")) not in ("0", "false", "off")


def _unwrap(element: Any) -> None:
    for child in list(element):
        element.addprevious(child)
    element.getparent().remove(element)


def _keep_only_pictures(element: Any, pictures: Collection[str]) -> None:
    named = [key for key in element.attrib if key.startswith(_RELATION) and element.get(key)]
    is_picture = _local(element.tag) in _PICTURES
    kept = [key for key in named if is_picture and element.get(key) in pictures]
    if named and not kept and _local(element.tag) != "fill":
        raise InputError(
            _(
                "The letterhead has a chart, or a picture that is only linked from another file. "
                "Insert it as a plain picture."
            )
        )
    for key in list(element.attrib):
        if key not in kept and (key.startswith(_RELATION) or _local(key) in _ADDRESSES):
            del element.attrib[key]


def _kept(instruction: str | None) -> bool:
    return bool(_KEPT_FIELD.fullmatch(instruction or ""))


@dataclass
class _Field:
    marks: list[Any] = field(default_factory=list)
    instruction: str = ""
    in_result: bool = False
    nested: bool = False


def _unlink_fields(root: Any) -> None:
    """Word writes a field as runs: begin, the instruction, separate, its last result, end."""
    begun: list[_Field] = []
    dropped = []
    for element in root.iter(qn("w:fldChar"), qn("w:instrText"), qn("w:t")):
        step = element.get(qn("w:fldCharType"))
        if step == "begin":
            for outer in begun:
                outer.nested = True
            begun.append(_Field(nested=bool(begun)))
        if element.tag == qn("w:t"):
            dropped += [] if all(each.in_result for each in begun) else [element]
        elif not begun:
            dropped.append(element)
        else:
            current = begun[-1]
            current.marks.append(element)
            current.instruction += element.text or ""
            current.in_result |= step == "separate"
            if step == "end":
                begun.pop()
                dropped += current.marks if current.nested or not _kept(current.instruction) else []
    for element in dropped + [mark for each in begun for mark in each.marks]:
        element.getparent().remove(element)
