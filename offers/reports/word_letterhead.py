"""Copies a letterhead into a document of the app's own, which keeps its styles and settings.

Only cleaned XML and pictures are copied, never a whole part of the uploaded file. python-docx has
no public way to do this.
"""

import re
from copy import deepcopy
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.oxml import serialize_part_xml
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, Twips
from docx.text.paragraph import Paragraph

from offers.reports.word_cleaning import picture_references
from offers.reports.word_template import Story, Template

_PREFIX = "Letterhead"
"""Keeps the letterhead's styles apart from the app's, and is itself the id of a plain one."""
_STYLE_REFERENCES = tuple(map(qn, ("w:pStyle", "w:rStyle", "w:tblStyle", "w:basedOn")))
_STYLE_TYPES = ("paragraph", "character", "table")
_PAGE = {
    "w": "page_width",
    "h": "page_height",
    "header": "header_distance",
    "footer": "footer_distance",
    **{side: f"{side}_margin" for side in ("top", "bottom", "left", "right")},
}


def put_on(document: Any, template: Template) -> None:
    section = document.sections[0]
    copies: dict[bytes, Part] = {}
    for key, name in _PAGE.items():
        setattr(section, name, Twips(template.page[key]))
    section.different_first_page_header_footer = template.own_first_page
    _copy_styles(document, template)
    for name, story in template.stories.items():
        if name == "body":
            _copy_pictures(story, document.part, copies)
            for element in list(story.root):
                document.element.body.sectPr.addprevious(element)
        elif len(story.root):
            part = getattr(section, name).part
            _copy_pictures(story, part, copies)
            part._element = story.root
            if not story.is_blank:
                _add_gap(story.root, at=len(story.root) if name.endswith("header") else 0)


def body_font(template: Template) -> str:
    """The font of the letterhead's ordinary text. Blank if the file names none."""
    if template.styles is None:
        return ""
    for holder in (_default_style(template), template.styles.find(qn("w:docDefaults"))):
        for fonts in () if holder is None else holder.iter(qn("w:rFonts")):
            if fonts.get(qn("w:asciiTheme")) and template.theme is not None:
                latin = template.theme.iterfind(f".//{qn('a:minorFont')}/{qn('a:latin')}")
                return next((each.get("typeface", "") for each in latin), "")
            if name := fonts.get(qn("w:ascii")):
                return str(name)
    return ""


def numbers_pages(*holders: Any) -> bool:
    """Whether one of these headers or footers has the page's number."""
    path = "//w:instrText/text() | //w:fldSimple/@w:instr"
    codes = ("".join(holder.part.element.xpath(path)).upper() for holder in holders)
    return any(re.search("PAGE(?!S)", code) for code in codes)


def first_paragraph(footer: Any) -> Any:
    """A new one above all that the footer has, which then stays where it was."""
    paragraph = footer.add_paragraph(style="Footer")
    footer.part.element.insert(0, paragraph._p)
    return paragraph


def _add_gap(root: Any, at: int) -> None:
    """A header or footer that is taller than the margin would touch the text."""
    root.insert(at, paragraph := OxmlElement("w:p"))
    gap = Paragraph(paragraph, root).paragraph_format
    gap.line_spacing, gap.space_after = Pt(8), Pt(0)


def _copy_pictures(story: Story, part: Any, copies: dict[bytes, Part]) -> None:
    for element, key in picture_references(story.root):
        kind, content = story.pictures[element.get(key)]
        if content not in copies:
            extension = kind.removeprefix("image/").removeprefix("x-")
            name = PackURI(f"/word/media/letterhead{len(copies) + 1}.{extension}")
            copies[content] = Part(name, kind, content, part.package)
        element.set(key, part.relate_to(copies[content], RELATIONSHIP_TYPE.IMAGE))


def _default_style(template: Template) -> Any:
    defaults = (
        style
        for style in template.styles.iter(qn("w:style"))
        if style.get(qn("w:type")) == "paragraph" and style.get(qn("w:default")) in ("1", "true")
    )
    return next(defaults, None)


def _copy_styles(document: Any, template: Template) -> None:
    """The letterhead looks as it did: with its own defaults, theme and the styles that it uses."""
    own, known, plain = document.styles.element, {}, ""
    document.styles.add_style(_PREFIX, 1)
    if template.styles is not None:
        styles = template.styles.iter(qn("w:style"))
        known = {x.get(qn("w:styleId")): x for x in styles if x.get(qn("w:type")) in _STYLE_TYPES}
        if (style := _default_style(template)) is not None:
            plain = style.get(qn("w:styleId"), "")
        if (defaults := template.styles.find(qn("w:docDefaults"))) is not None:
            own.replace(own.find(qn("w:docDefaults")), deepcopy(defaults))
    if template.theme is not None:
        theme = document.part.part_related_by(RELATIONSHIP_TYPE.THEME)
        theme._blob = serialize_part_xml(template.theme)
    waiting = [story.root for story in template.stories.values()]
    for paragraph in (each for root in waiting for each in root.iter(qn("w:p"))):
        if not any(id and id in known for id in paragraph.xpath("w:pPr/w:pStyle/@w:val")):
            paragraph.style = plain
    copied = set()
    while waiting:
        for reference in list(waiting.pop().iter(*_STYLE_REFERENCES)):
            id = reference.get(qn("w:val"), "")
            reference.set(qn("w:val"), _PREFIX + id)
            if id in known and id not in copied:
                copied.add(id)
                own.append(style := _renamed(known[id], _PREFIX + id))
                waiting.append(style)


def _renamed(original: Any, id: str) -> Any:
    style = deepcopy(original)
    style.attrib.pop(qn("w:default"), None)
    style.attrib.update({qn("w:styleId"): id, qn("w:customStyle"): "1"})
    for child in list(style.iterchildren(*map(qn, ("w:name", "w:aliases", "w:link", "w:next")))):
        style.remove(child)
    style.insert(0, OxmlElement("w:name", {qn("w:val"): id}))
    return style
