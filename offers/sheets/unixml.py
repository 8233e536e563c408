"""Reads UNIXML, in which KROS exports a bill of quantities: a sheet for each object."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.sheets.cells import Allowance, Cell, Sheet

_START = re.compile(r"\s*(?:<\?.*?\?>\s*|<!.*?>\s*){0,5}<unixml[\s>]", re.DOTALL)
_HEADER = ["PČ", "Typ", "Kód", "Popis", "MJ", "Množství", "J.cena", "Cena celkem"]
_NUMBER = re.compile(r"-?[0-9]{1,15}(?:[.,][0-9]{1,12})?")
_DEEPEST = 100
# A tree takes this many times the memory of a sheet's cell.
_CELLS_IN_ELEMENT = 5


def is_unixml(data: bytes) -> bool:
    return bool(_START.match(data[:1000].replace(b"\0", b"").decode("ascii", "ignore")))


def read(data: bytes, allowance: Allowance) -> list[Sheet]:
    allowance.spend(cells=data.count(b"<") * _CELLS_IN_ELEMENT // 2)
    sheets: dict[str, Sheet] = {}
    for building in _parse(data).iter("objekt"):
        sources = _sources(building)
        rows = list(_rows(building, sources))
        if any(row[1] != "D" for row in rows):
            allowance.spend(sheets=1, rows=len(rows) + 1)
            name = " - ".join(
                filter(None, (_text(building, f"{tag}_objektu") for tag in ("kod", "nazev")))
            )
            name = name[:100] or "1"
            name = f"{name} ({len(sheets) + 1})" if name in sheets else name
            sheets[name] = Sheet(name, [_HEADER, *rows])
    # As in KROS's workbook, the list of objects shows that two equal ones are both meant.
    listing = [Sheet("Rekapitulace stavby", [[name] for name in sheets])] if len(sheets) > 1 else []
    return [*listing, *sheets.values()]


def _parse(data: bytes) -> Element:
    """With no document type, and so with no entity that could grow or name another file."""
    builder, parser, depth = TreeBuilder(), expat.ParserCreate(), 0

    def refuse(*_details: object) -> None:
        raise expat.ExpatError

    def start(tag: str, _attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEEPEST:
            refuse()
        builder.start(tag, {})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(data, True)
    except (expat.ExpatError, LookupError, ValueError):
        message = _("Line %(line)s of the XML file cannot be read. Export the file again.")
        raise InputError(message % {"line": parser.CurrentLineNumber}) from None
    return builder.close()


def _text(element: Element | None, *tags: str) -> str:
    """Of the first of these children that has any."""
    texts = () if element is None else ((element.findtext(tag) or "").strip() for tag in tags)
    return next(filter(None, texts), "")


def _figure(element: Element, tag: str) -> Cell:
    text = _text(element, tag)
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else text


def _sources(building: Element) -> dict[tuple[str, str], Element]:
    """An object lists the names and units of its sections, works and materials apart."""
    found = {}
    for source in building.iterfind("zdroje/*/*"):
        kind = "D" if source.tag == "zdroj_dil" else "M" if "material" in source.tag else "K"
        code = _text(source, "kod_dilu" if kind == "D" else "kod_polozky")
        found[kind, code] = source
    return found


def _rows(parent: Element, sources: dict[tuple[str, str], Element]) -> Iterator[list[Cell]]:
    for item in parent.iterfind("polozky/polozka"):
        kind, code = "M" if _text(item, "typ_vety") == "M" else "K", _text(item, "kod_polozky")
        source = sources.get((kind, code), sources.get(("K" if kind == "M" else "M", code)))
        names = ("zkraceny_popis_polozky", "plny_popis_polozky")
        yield [
            _text(item, "cislo_polozky"), kind, code,
            _text(item, *names) or _text(source, *names),
            _text(item, "merna_jednotka") or _text(source, "merna_jednotka"),
            *(_figure(item, tag) for tag in ("mnozstvi", "jednotkova_cena", "celkova_cena")),
        ]  # fmt: skip
    for section in parent.iterfind("dily/dil"):
        code = _text(section, "kod_dilu")
        yield [
            "",
            "D",
            code,
            _text(section, "nazev_dilu") or _text(sources.get(("D", code)), "nazev_dilu"),
        ]
        yield from _rows(section, sources)
