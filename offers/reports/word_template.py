"""Reads an uploaded DOCX or DOTX: its first section's headers, footers, text and pictures."""

import posixpath
import zlib
from dataclasses import dataclass
from io import BytesIO
from typing import Any
from urllib.parse import unquote
from zipfile import BadZipFile, ZipFile

from docx.oxml import parse_xml
from docx.oxml.ns import qn

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.reports.logo import as_logo, picture_type
from offers.reports.word_cleaning import clean, picture_references

MAX_MEGABYTES = 5
MAX_UNPACKED_MEGABYTES = 30
MAX_XML_MEGABYTES = 2
MAX_BODY_PARAGRAPHS = 40

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, SyntaxError, RuntimeError, OSError)


@dataclass(frozen=True)
class Story:
    """The cleaned paragraphs and tables of a header, a footer or the body."""

    root: Any
    pictures: dict[str, tuple[str, bytes]]
    """The media type and the bytes, by the id that the XML gives them."""

    @property
    def is_blank(self) -> bool:
        return all(map(_is_blank, self.root))


@dataclass(frozen=True)
class Template:
    stories: dict[str, Story]
    """Under "header", "footer", "first_page_header", "first_page_footer" and "body"."""
    own_first_page: bool
    page: dict[str, int]
    """The size and margins in twentieths of a point, under Word's names."""
    styles: Any
    theme: Any
    drops_text: bool
    """The file's body has something, and it is not kept."""

    def logo(self) -> bytes:
        """The first picture at the top of the first page. Empty if a PDF cannot take any."""
        top = "first_page_header" if self.own_first_page else "header"
        for story in filter(None, map(self.stories.get, (top, "body"))):
            for element, key in picture_references(story.root):
                kind, content = story.pictures[element.get(key)]
                if "x-" not in kind:
                    return as_logo(content, _crop(element))
        return b""


def read_template(content: bytes, *, keeps_body: bool = False) -> Template:
    if len(content) > MAX_MEGABYTES * 2**20:
        raise _too_large()
    if content.startswith(_OLD_OFFICE):
        raise InputError(
            _(
                "This file is in Word's old format, or has a password. In Word, save it as a "
                "document (DOCX) without a password."
            )
        )
    try:
        with ZipFile(BytesIO(content)) as archive:
            return _template(_Package(archive), keeps_body)
    except InputError:
        raise
    except (*_DAMAGE, ValueError):
        raise _not_word() from None


class _Package:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.members = {each.filename.replace("\\", "/").lower(): each for each in archive.filelist}
        if sum(each.file_size for each in archive.filelist) > MAX_UNPACKED_MEGABYTES * 2**20:
            raise _too_large()
        types = self.read("[content_types].xml").lower()
        if b"macroenabled" in types or any("vbaproject" in name for name in self.members):
            raise InputError(
                _("This file has macros. In Word, save it as a document without macros (DOCX).")
            )

    def read(self, name: str) -> bytes:
        member = self.members[name.lower()]
        with self.archive.open(member) as file:
            return file.read(member.file_size)

    def xml(self, name: str) -> Any:
        if len(content := self.read(name)) > MAX_XML_MEGABYTES * 2**20:
            raise _too_large()
        root = parse_xml(content)
        if root.getroottree().docinfo.doctype:
            raise _not_word()
        return root

    def related(self, name: str, kind: str) -> dict[str, str]:
        """The parts of this kind that a part names, by id. Never anything outside the file."""
        folder, file = posixpath.split(name)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        return {
            each.get("Id"): posixpath.normpath(
                posixpath.join("/", folder, unquote(each.get("Target", "")))
            ).lstrip("/")
            for each in (self.xml(listing) if listing.lower() in self.members else ())
            if each.get("Type", "").endswith(f"/{kind}") and each.get("TargetMode") != "External"
        }

    def only(self, name: str, kind: str) -> Any:
        present = (x for x in self.related(name, kind).values() if x.lower() in self.members)
        return next(map(self.xml, present), None)

    def story(self, name: str, root: Any) -> Story:
        names = self.related(name, "image")
        clean(root, names)
        contents = {x.get(key): names[x.get(key)] for x, key in picture_references(root)}
        read = {part: self.read(part) for part in set(contents.values())}
        kinds = {part: picture_type(content) for part, content in read.items()}
        return Story(root, {id: (kinds[part], read[part]) for id, part in contents.items()})


def _template(package: _Package, keeps_body: bool) -> Template:
    name = next(iter(package.related("", "officeDocument").values()), "")
    if (body := package.xml(name).find(qn("w:body"))) is None:
        raise _not_word()
    section = body.find(f".//{qn('w:sectPr')}")
    settings = {} if section is None else {each.tag: each for each in section}
    title_page = settings.get(qn("w:titlePg"))
    own_first = title_page is not None and title_page.get(qn("w:val")) not in ("0", "false", "off")
    prefixes = {"default": "", "first": "first_page_"} if own_first else {"default": ""}
    stories = {}
    for kind in ("header", "footer"):
        parts = package.related(name, kind)
        for reference in () if section is None else section.iter(qn(f"w:{kind}Reference")):
            if (prefix := prefixes.get(reference.get(qn("w:type"), "default"))) is not None:
                part = parts[reference.get(qn("r:id"))]
                if (root := package.xml(part)).tag not in (qn("w:hdr"), qn("w:ftr")):
                    raise _not_word()
                stories[prefix + kind] = package.story(part, root)
    page = _page(settings.get(qn("w:pgSz")), settings.get(qn("w:pgMar")))
    drops_text = not keeps_body and not all(map(_is_blank, body))
    if keeps_body:
        stories["body"] = _trimmed(package.story(name, body))
    if all(story.is_blank for story in stories.values()):
        raise _empty(drops_text)
    styles, theme = package.only(name, "styles"), package.only(name, "theme")
    if theme is not None and picture_references(theme):
        theme = None
    for root in (styles, theme):
        if root is not None:
            clean(root, {})
    return Template(stories, own_first, page, styles, theme, drops_text)


def _page(size: Any, margins: Any) -> dict[str, int]:
    """What the file does not state as a plain number is as on the app's own A4."""
    page = {"w": 11906, "h": 16838, "header": 709, "footer": 709}
    page |= dict.fromkeys(("top", "bottom", "left", "right"), 1247)
    for element in (size, margins):
        for key in page if element is not None else ():
            if (value := element.get(qn(f"w:{key}"), "").lstrip("-").partition(".")[0]).isdecimal():
                page[key] = int(value)
    room = min(page["w"] - page["left"] - page["right"], page["h"] - page["top"] - page["bottom"])
    if room < 6800 or max(page.values()) > 31680:
        raise InputError(_("The letterhead's page and margins leave less than 12 cm for the text."))
    return page


def _trimmed(body: Story) -> Story:
    while len(body.root) and _is_blank(body.root[-1]):
        body.root.remove(body.root[-1])
    if len(body.root.findall(f".//{qn('w:p')}")) > MAX_BODY_PARAGRAPHS:
        raise InputError(
            _("The file's text is too long to stand above each letter. Leave only the letterhead.")
        )
    return body


def _is_blank(element: Any) -> bool:
    drawn = element.iter(*map(qn, ("w:drawing", "w:pict", "w:object", "w:pBdr")))
    written = any((each.text or "").strip() for each in element.iter(qn("w:t")))
    return not written and next(drawn, None) is None


def _crop(picture: Any) -> tuple[float, ...]:
    """The shares that Word cuts off its left, top, right and bottom."""
    cut = picture.getparent().find(qn("a:srcRect"))
    values = ("" if cut is None else cut.get(side, "") for side in "ltrb")
    return tuple(int(value) / 100_000 if value.isdecimal() else 0 for value in values)


def _empty(has_text: bool) -> InputError:
    if has_text:
        return InputError(
            _(
                "The file has no header or footer. If the letterhead is in its text, tick “Keep "
                "the file's text” and choose the file again."
            )
        )
    return InputError(_("The file has no header, footer or text."))


def _not_word() -> InputError:
    return InputError(
        _("This is not a Word file, or it is damaged. In Word, save it as a document (DOCX).")
    )


def _too_large() -> InputError:
    return InputError(
        _("The letterhead is too large. It may have %(limit)s MB; make its pictures smaller.")
        % {"limit": MAX_MEGABYTES}
    )
