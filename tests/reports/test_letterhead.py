from datetime import datetime
from io import BytesIO

import docx
import pytest
from PIL import Image
from pypdf import PdfReader

from offers.base.errors import InputError
from offers.base.values import PRAGUE
from offers.reports import letters
from offers.reports.front import Issue
from offers.reports.letter_base import sample_letter
from offers.reports.letterhead import Letterhead, using
from offers.reports.logo import as_logo
from offers.reports.report import editable_report, full_report
from offers.reports.verification import verify_report
from offers.reports.word_template import read_template
from tests.factories import one_item
from tests.reports.letterheads import (
    FOOT,
    HEAD,
    MAIN,
    field,
    letterhead,
    members,
    paragraph,
    picture,
    png,
    run,
)
from tests.reports.samples import docx_text, evaluated, pdf_text


def set_on(template, **more):
    with using(Letterhead(template=template, **more)):
        return sample_letter("Fictional Town")


def words(story):
    return " ".join("".join(story.part.element.itertext("{*}t")).split())


@pytest.mark.parametrize(
    "saved", [{}, {"main": MAIN.replace("document.main", "template.main")}, {"styles": ""}]
)
def test_a_letter_takes_the_header_footer_logo_and_margins_but_not_the_text(saved):
    content = set_on(letterhead(paragraph(run("Vážený pane")), **saved), signatory="Eva Smyšlená")
    document = docx.Document(BytesIO(content))
    section = document.sections[0]
    assert words(section.header) == "Městský úřad Kocourkov"
    assert "datová schránka" in words(section.footer)
    assert png() in members(content).values()
    assert section.left_margin.twips == 1418
    assert abs(sum(x.width.twips for x in document.tables[0].columns) - 9070) < 2
    assert "Eva Smyšlená" in docx_text(content) and "Vážený" not in docx_text(content)


def test_the_letterheads_styles_and_font_are_kept_apart_from_the_apps():
    document = docx.Document(BytesIO(set_on(letterhead())))
    style = document.sections[0].header.paragraphs[0].style
    assert (str(style.font.color.rgb), style.base_style.font.size) == ("A00000", None)
    normal = document.styles["Normal"].font
    assert (normal.name, normal.size.pt) == ("Times New Roman", 10.5)


def test_a_first_page_keeps_its_own_header_and_every_page_of_a_draft_is_marked():
    numbered = paragraph(run("Strana "), field(" PAGE \\* MERGEFORMAT ", "2"))
    with using(Letterhead(template=letterhead(header_first=HEAD, footer_default=numbered))):
        content = letters.selection_notice(evaluated(one_item("5", "6")), None)
    section = docx.Document(BytesIO(content)).sections[0]
    assert section.different_first_page_header_footer
    assert (words(section.first_page_header), words(section.header)) == (
        "Městský úřad Kocourkov",
        "",
    )
    assert words(section.first_page_footer) == "DRAFT – not finalised"
    assert words(section.footer) == "DRAFT – not finalised Strana 2"
    assert len(section.footer.part.element.xpath("//w:fldChar")) == 3


def test_wide_margins_leave_a_narrow_column_its_width_and_the_footer_its_distance():
    with using(Letterhead(template=letterhead(margin=2000))):
        content = letters.selection_notice(evaluated(one_item("5", "6")), None)
    document = docx.Document(BytesIO(content))
    widths = [column.width for column in document.tables[1].columns]
    assert (round(widths[0].mm), round(sum(x.mm for x in widths))) == (17, 139)
    assert document.sections[0].footer.paragraphs[1].paragraph_format.line_spacing.pt == 8


def test_a_style_with_no_name_is_the_plain_one():
    header = f"<w:p><w:pPr><w:pStyle/></w:pPr>{run('Kocourkov')}</w:p>"
    assert docx_text(set_on(letterhead(header_default=header))).startswith("Kocourkov")


def test_a_letterhead_in_the_body_is_kept_on_request():
    template = letterhead(HEAD + FOOT + "<w:p/>" * 50, header_default="<w:p/>")
    with pytest.raises(InputError, match="tick “Keep the file's text”"):
        read_template(template)
    assert docx_text(set_on(template, keeps_body=True)).startswith("Městský úřad Kocourkov Smyš")
    assert read_template(template, keeps_body=True).logo() == as_logo(png())


def test_no_link_field_or_embedded_object_passes_into_a_letter():
    header = paragraph(
        f'<w:hyperlink r:id="web">{run("web ")}</w:hyperlink>',
        field('INCLUDETEXT "elsewhere.docx"', "included "),
        f'<w:fldSimple w:instr="HYPERLINK elsewhere">{run("simple")}</w:fldSimple>',
        picture('r:embed="logo" r:link="far"'),
        '<w:r><w:object><v:shape href="elsewhere"><v:imagedata r:id="logo" o:href="elsewhere"/>'
        '</v:shape><o:OLEObject r:id="ole"/></w:object></w:r>',
        "<w:r><w:rPr><w:vanish/></w:rPr><w:t>elsewhere</w:t></w:r>",
        "<w:del><w:r><w:delText>elsewhere</w:delText></w:r></w:del>",
        "<w:r><w:instrText>LINK elsewhere</w:instrText></w:r>",
    )
    content = set_on(letterhead(header_default=header))
    everything = b"".join(name.encode() + part for name, part in members(content).items())
    assert [x for x in (b"elsewhere", b"External", b"OLEObject", b"INCL") if x in everything] == []
    part = docx.Document(BytesIO(content)).sections[0].header
    assert words(part) == "web included simple"
    assert part.part.element.xpath("//@r:*") == [*part.part.rels] * 2


REFUSED = {
    "a PDF": (lambda: b"%PDF-1.7", "not a Word file"),
    "cut short": (lambda: letterhead()[:900], "not a Word file"),
    "broken XML": (lambda: letterhead("<w:p>"), "not a Word file"),
    "a workbook": (lambda: letterhead(more={"word/document.xml": "<book/>"}), "not a Word file"),
    "no header": (lambda: letterhead(more={"word/header_default.xml": "<x/>"}), "not a Word file"),
    "a DOC": (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "old format"),
    "a DOCM": (lambda: letterhead(main="ms-word.document.macroEnabled.main+xml"), "macros"),
    "renamed macros": (lambda: letterhead(more={"word/vbaProject.bin": b"x"}), "macros"),
    "huge": (lambda: bytes(6 * 2**20), "too large"),
    "huge inside": (lambda: letterhead(more={"x": bytes(31 * 2**20)}), "too large"),
    "blank": (lambda: letterhead(header_default="<w:p/>"), "no header, footer or text"),
    "narrow": (lambda: letterhead(margin=4000), "less than 12 cm"),
    "bad picture": (lambda: letterhead(more={"word/media/image1.png": b"x"}), "cannot be read"),
    "linked logo": (
        lambda: letterhead(header_default=paragraph(picture('r:link="far"'))),
        "only linked",
    ),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(name):
    make, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read_template(make())


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_a_logo_becomes_a_small_rgb_picture(kind):
    logo = Image.open(BytesIO(as_logo(png((1800, 600), kind))))
    assert (logo.format, logo.mode, logo.size) == ("PNG", "RGB", (900, 300))


def test_a_docx_is_dated_in_utc():
    issue = Issue(1, datetime(2026, 7, 1, 0, 30, tzinfo=PRAGUE))
    content = editable_report(evaluated(one_item("5")), issue)
    assert members(content)["docProps/core.xml"].count(b"2026-06-30T22:30:00Z") == 2


@pytest.mark.slow
def test_the_logo_and_signatory_move_no_line_of_a_report_which_still_verifies():
    evaluation = evaluated(one_item("5", "6", procedure={"kind": "small_scale"}))
    own = Letterhead(logo=as_logo(png()), signatory="Eva Smyšlená", post="mayor", place="In Brno")
    with using(own):
        content = full_report(evaluation)
    reader, plain = PdfReader(BytesIO(content)), PdfReader(BytesIO(full_report(evaluation)))
    assert len(reader.pages) == len(plain.pages)
    assert "Eva Smyšlená mayor, for the contracting authority" in pdf_text(content)
    (image,) = reader.pages[0].images
    stream = image.indirect_reference.get_object()
    assert stream["/Interpolate"].value is False and "/SMask" not in stream
    assert reader.xmp_metadata.pdfaid_part == "3"
    assert verify_report(content).problems == []
