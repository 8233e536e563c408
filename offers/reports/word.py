"""Sets blocks as an editable DOCX."""

from collections.abc import Iterable, Sequence
from datetime import UTC
from io import BytesIO
from typing import Any

from docx import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt, RGBColor

from offers.base.language import current_language
from offers.reports.blocks import (
    Block,
    Bullets,
    Cell,
    Facts,
    Figure,
    Frame,
    Heading,
    Paragraph,
    Signatures,
    Table,
)
from offers.reports.letterhead import current_letterhead
from offers.reports.word_letterhead import body_font, first_paragraph, numbers_pages, put_on
from offers.reports.word_template import read_template

TEXT_WIDTH_MM = 166
_NARROW_MM = 24
PROPERTY_LENGTH = 255
_BOLD_ROWS = ("section", "subtotal", "total", "evaluated")
_GREY = RGBColor(0x51, 0x5C, 0x6B)


def render_docx(frame: Frame, blocks: Iterable[Block]) -> bytes:
    """It is set on the current letterhead, if that has a Word file."""
    document, own = Document(), current_letterhead()
    template = read_template(own.template, keeps_body=own.keeps_body) if own.template else None
    _set_styles(document, (template and body_font(template)) or "Arial")
    if template:
        put_on(document, template)
        _mark_letterhead(document, frame)
    else:
        _set_page(document, frame)
    _set_language(document, {"cs": "cs-CZ", "en": "en-GB"}[current_language()])
    for block in blocks:
        _add(document, block)
    properties = document.core_properties
    properties.title = frame.title[:PROPERTY_LENGTH]
    properties.author = frame.author[:PROPERTY_LENGTH]
    properties.comments = ""
    # python-docx writes any time as if it were in UTC.
    properties.created = properties.modified = frame.made_at.astimezone(UTC)
    content = BytesIO()
    document.save(content)
    return content.getvalue()


def _set_styles(document: Any, font: str) -> None:
    _set_font(document, font)
    normal = document.styles["Normal"]
    normal.font.name, normal.font.size = font, Pt(10.5)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(7), 1.05
    for level, size in enumerate((16, 12.5, 11, 10.5), 1):
        style = document.styles[f"Heading {level}"]
        style.font.italic = False
        style.font.size, style.font.color.rgb = Pt(size), RGBColor(0x14, 0x38, 0x5C)
        style.paragraph_format.space_after = Pt(4)
    document.styles["Quote"].font.italic = False
    document.styles["Quote"].paragraph_format.left_indent = Mm(8)
    for name in ("Header", "Footer"):
        document.styles[name].font.size, document.styles[name].font.color.rgb = Pt(9), _GREY


def _set_page(document: Any, frame: Frame) -> None:
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = Mm((210 - TEXT_WIDTH_MM) / 2)
    section.top_margin = section.bottom_margin = Mm(22)
    header, footer = section.header.paragraphs[0], section.footer.paragraphs[0]
    header.alignment = footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    if frame.draft:
        header.add_run(frame.state).bold = True
    _add_page_number(footer)


def _mark_letterhead(document: Any, frame: Frame) -> None:
    """The page's number and a draft's mark go above the letterhead's own footer."""
    section = document.sections[0]
    pages = [(section.footer, not numbers_pages(section.header, section.footer))]
    if section.different_first_page_header_footer:
        pages.append((section.first_page_footer, False))
    for footer, number in pages:
        if frame.draft or number:
            line = first_paragraph(footer)
            line.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if frame.draft:
                line.add_run(f"{frame.state}  ").bold = True
            if number:
                _add_page_number(line)
    if frame.draft:
        _paragraph(document, Paragraph(frame.state, "strong"))


def _add(document: Any, block: Block) -> None:
    match block:
        case Heading():
            document.add_heading(block.text, block.level)
        case Paragraph():
            _paragraph(document, block)
        case Bullets():
            for line in block.lines:
                document.add_paragraph(line, "List Bullet")
        case Facts():
            pairs = [("", [(Cell(text), False) for text in pair]) for pair in block.pairs]
            _table(document, [32, 68], pairs)
        case Figure(lines=[_first, *_rest]):
            _paragraph(document, Paragraph(block.caption, "strong"))
            _add(document, Bullets(block.lines))
        case Table():
            if block.caption:
                _paragraph(document, Paragraph(block.caption, "strong"))
            heads = [(Cell(column.label), column.numeric) for column in block.columns]
            rows = [("", heads), *block.laid_out()]
            _table(document, [column.width for column in block.columns], rows, headed=True)
        case Signatures():
            for person in block.people:
                line = document.add_paragraph(f"{'…' * 24}\n")
                line.paragraph_format.space_before = Pt(30)
                line.paragraph_format.keep_together = True
                # A note of an enclosure must not stand alone on a page.
                line.paragraph_format.keep_with_next = len(block.people) == 1
                _write(line, person)


def _paragraph(document: Any, block: Paragraph) -> None:
    if block.style == "closing":
        _keep_with_signature(document)
    paragraph = document.add_paragraph(style="Quote" if block.style == "quote" else None)
    run = paragraph.add_run(block.text.replace("\r\n", "\n").replace("§ ", "§\u00a0"))
    if block.style in ("strong", "bold", "subject", "lead"):
        run.bold = True
    if block.style in ("basis", "note", "legend"):
        run.font.color.rgb = _GREY
    if block.style in ("strong", "introduction", "legend", "closing"):
        paragraph.paragraph_format.keep_with_next = True
    if block.style == "closing":
        paragraph.paragraph_format.space_before = Pt(14)
    if block.style == "unsure":
        run.font.highlight_color = WD_COLOR_INDEX.YELLOW


def _keep_with_signature(document: Any) -> None:
    """A signature must not stand alone on a page. After a table, the last paragraph is a gap."""
    last = document.paragraphs[-1]
    cells = document.tables[-1].rows[-1].cells if not last.text else ()
    for paragraph in (last, *(cell.paragraphs[0] for cell in cells)):
        paragraph.paragraph_format.keep_with_next = True


def _table(
    document: Any,
    widths: list[int],
    rows: Sequence[tuple[str, Sequence[tuple[Cell, bool]]]],
    headed: bool = False,
) -> None:
    table = document.add_table(0, len(widths), "Table Grid" if headed else None)
    table.autofit = False
    section = document.sections[0]
    text_width = section.page_width - section.left_margin - section.right_margin
    for column, size in zip(table.columns, _column_widths(widths, text_width), strict=True):
        column.width = Emu(size)
    for index, (style, cells) in enumerate(rows):
        line, head = table.add_row(), headed and not index
        _keep_row_whole(line, repeat_on_each_page=head)
        if style == "section":
            line.cells[0].merge(line.cells[-1])
        for box, (cell, numeric) in zip(line.cells, cells, strict=False):
            paragraph = box.paragraphs[0]
            paragraph.paragraph_format.space_before = paragraph.paragraph_format.space_after = Pt(2)
            paragraph.paragraph_format.keep_with_next = head or style == "section"
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if numeric else None
            run = _write(paragraph, cell)
            run.bold, run.font.size = head or style in _BOLD_ROWS, Pt(9)
    document.add_paragraph().paragraph_format.space_after = 0


def _column_widths(percents: list[int], text_width: int) -> list[int]:
    """A letterhead's wide margins take nothing from a narrow column, where a word would break."""
    plain = [Mm(TEXT_WIDTH_MM) * each // 100 for each in percents]
    spare = [max(each - Mm(_NARROW_MM), 0) for each in plain]
    excess = Mm(TEXT_WIDTH_MM) - text_width
    if not 0 < excess <= sum(spare):
        return [text_width * each // 100 for each in percents]
    return [each - excess * own // sum(spare) for each, own in zip(plain, spare, strict=True)]


def _write(paragraph: Any, cell: Cell) -> Any:
    run = paragraph.add_run(cell.text)
    if cell.detail:
        detail = paragraph.add_run(f"\n{cell.detail}")
        detail.font.size, detail.font.color.rgb = Pt(8), _GREY
    return run


# python-docx has no public way to do what follows, so these functions edit its XML. They and the
# word_ modules beside this one are the only use of its internals, and the reason for its upper
# bound in pyproject.toml.


def _set_language(document: Any, tag: str) -> None:
    normal = document.styles["Normal"].element.get_or_add_rPr()
    normal.append(OxmlElement("w:lang"))
    for language in document.styles.element.xpath("//w:lang"):
        language.set(qn("w:val"), tag)


def _set_font(document: Any, name: str) -> None:
    """A heading's theme font would win over a font that is only named."""
    for fonts in document.styles.element.xpath("//w:rFonts"):
        fonts.attrib.clear()
        fonts.attrib.update({qn(f"w:{script}"): name for script in ("ascii", "hAnsi", "cs")})


def _add_page_number(paragraph: Any) -> None:
    field = OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"})
    field.append(paragraph.add_run("1").element)
    paragraph._p.append(field)


def _keep_row_whole(row: Any, repeat_on_each_page: bool) -> None:
    properties = row._tr.get_or_add_trPr()
    properties.append(OxmlElement("w:cantSplit"))
    if repeat_on_each_page:
        properties.append(OxmlElement("w:tblHeader"))
