"""Letterheads written as Czech Word saves them, without the library that reads them."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from PIL import Image, ImageDraw

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    f'xmlns:r="{OFFICE}" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" '
    'xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing" '
    'xmlns:pic="http://schemas.openxmlformats.org/drawingml/2006/picture" '
    'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office"'
)
MAIN = "application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"
STYLES = """
<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman"/>
<w:sz w:val="24"/></w:rPr></w:rPrDefault></w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normln"><w:name w:val="Normal"/></w:style>
<w:style w:type="paragraph" w:styleId="Zhlav"><w:name w:val="header"/><w:basedOn w:val="Normln"/>
<w:pPr><w:pBdr><w:bottom w:val="single" w:sz="8" w:color="A00000"/></w:pBdr>
<w:tabs><w:tab w:val="right" w:pos="9070"/></w:tabs></w:pPr>
<w:rPr><w:b/><w:color w:val="A00000"/></w:rPr></w:style>"""


def png(size=(360, 120), kind="PNG"):
    picture, file = Image.new("RGBA", size), BytesIO()
    drawing = ImageDraw.Draw(picture)
    drawing.polygon([(5, 5), (105, 5), (105, 70), (55, 115), (5, 70)], "darkred")
    drawing.text((120, 35), "KOCOURKOV", "navy", font_size=38)
    picture.convert("RGBA" if kind == "PNG" else "CMYK").save(file, kind)
    return file.getvalue()


def run(text):
    return f'<w:r><w:t xml:space="preserve">{text}</w:t></w:r>'


def paragraph(*runs, style=""):
    properties = style and f'<w:pPr><w:pStyle w:val="{style}"/></w:pPr>'
    return f"<w:p>{properties}{''.join(runs)}</w:p>"


def field(instruction, result):
    mark = '<w:r><w:fldChar w:fldCharType="{}"/></w:r>'.format
    halves = (instruction[:4], instruction[4:])
    code = "".join(
        f'<w:r><w:instrText xml:space="preserve">{x}</w:instrText></w:r>' for x in halves
    )
    return mark("begin") + code + mark("separate") + run(result) + mark("end")


def picture(source='r:embed="logo"'):
    size = 'cx="1620000" cy="540000"'
    return f"""<w:r><w:drawing><wp:inline><wp:extent {size}/><wp:docPr id="1" name="Znak"/>
    <a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">
    <pic:pic><pic:nvPicPr><pic:cNvPr id="0" name="Znak"/><pic:cNvPicPr/></pic:nvPicPr>
    <pic:blipFill><a:blip {source}/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>
    <pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/>
    </pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"""


HEAD = paragraph(picture(), "<w:r><w:tab/></w:r>", run("Městský úřad Kocourkov"), style="Zhlav")
FOOT = paragraph(run("Smyšlené náměstí 1, Kocourkov · datová schránka abc1234"))


def letterhead(body="<w:p/>", main=MAIN, styles=STYLES, margin=1418, more=(), **stories):
    """`stories` are named as `header_default` and `footer_first`. `more` are other members."""
    stories = stories or {"header_default": HEAD, "footer_default": FOOT}
    outside = [
        ("logo", "image", "media/image1.png"),
        ("far", "image", 'file:///C:/elsewhere/znak.png" TargetMode="External'),
        ("web", "hyperlink", 'https://elsewhere.invalid/" TargetMode="External'),
        ("ole", "oleObject", "embeddings/elsewhere.bin"),
    ]
    files = {"word/media/image1.png": png(), "word/embeddings/elsewhere.bin": b"elsewhere"}
    section, parts = "", [("styles", "styles", "styles.xml")] if styles else []
    for name, content in stories.items():
        kind, which = name.split("_")
        tag = {"header": "hdr", "footer": "ftr"}[kind]
        files[f"word/{name}.xml"] = f"<w:{tag} {SPACES}>{content}</w:{tag}>"
        files[f"word/_rels/{name}.xml.rels"] = _relations(outside)
        parts.append((name, kind, f"{name}.xml"))
        section += f'<w:{kind}Reference w:type="{which}" r:id="{name}"/>'
    section += f'<w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:left="{margin}" w:right="{margin}"/>'
    section += "<w:titlePg/>" if "header_first" in stories else ""
    files |= {
        "[Content_Types].xml": f'<Types><Override ContentType="{main}"/></Types>',
        "_rels/.rels": _relations([("main", "officeDocument", "word/document.xml")]),
        "word/document.xml": f"<w:document {SPACES}><w:body>{body}<w:sectPr>{section}</w:sectPr>"
        "</w:body></w:document>",
        "word/_rels/document.xml.rels": _relations(parts + outside),
        "word/styles.xml": f"<w:styles {SPACES}>{styles}</w:styles>",
    }
    content = BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, member in (files | dict(more)).items():
            archive.writestr(name, member)
    return content.getvalue()


def _relations(entries):
    lines = (f'<Relationship Id="{a}" Type="{OFFICE}/{b}" Target="{c}"/>' for a, b, c in entries)
    return f"<Relationships>{''.join(lines)}</Relationships>"


def members(content):
    with ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
