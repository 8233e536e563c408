"""Finds what changes the look of a report's pages while their drawing stays the same."""

import hashlib
import re
from collections.abc import Callable, Iterator
from typing import Any

RESOURCES_MARK = b"% TenderappResourcesSHA256 "
"""Starts the last line of a page's drawing, so the page's own checksum covers it. Release 0.1.0 did
not write it. Issued reports rely on the mark and on the recipe of `Checksums`."""

_A4 = (0, 0, 595.276, 841.89)
_BOXES = ("/MediaBox", "/CropBox", "/BleedBox", "/TrimBox", "/ArtBox")
# The others that a page can have run scripts, turn pages, or blend its colours.
_PAGE_KEYS = {
    *_BOXES,
    *("/Type", "/Parent", "/Contents", "/Resources", "/Rotate", "/UserUnit", "/Annots"),
    *("/Tabs", "/StructParents", "/Metadata", "/PieceInfo", "/LastModified", "/TenderappSHA256"),
}
# How a stream is packed, and a list that readers ignore. Saving a file again may change them.
_UNSEEN_KEYS = ("/Length", "/Filter", "/DecodeParms", "/DL", "/ProcSet")
_DEEPEST_TREE = 50


class Checksums:
    """Of PDF objects with all that they refer to, however the file numbers or packs them."""

    def __init__(self, data_of: Callable[[Any], bytes]) -> None:
        self._data_of = data_of
        # Each value is kept, so that no other can take its id.
        self._known: dict[int, tuple[Any, str]] = {}

    def of(self, value: Any) -> str:
        value = value.get_object()
        if id(value) not in self._known:
            self._known[id(value)] = value, hashlib.sha256(self._content(value)).hexdigest()
        return self._known[id(value)][1]

    def _content(self, value: Any) -> bytes:
        if isinstance(value, dict):
            keys = sorted(key for key in value if key not in _UNSEEN_KEYS and value[key] != {})
            entries = " ".join(f"{key} {self.of(value[key])}" for key in keys)
            data = self._data_of(value) if hasattr(value, "get_data") else b""
            return f"<<{entries}>>".encode() + data
        if isinstance(value, list):
            return f"[{' '.join(map(self.of, value))}]".encode()
        if isinstance(value, int | float):
            return f"{value:.3f}".encode()
        if isinstance(value, str | bytes):
            return value.encode() if isinstance(value, str) else value
        return {True: b"true", False: b"false", None: b"null"}[getattr(value, "value", None)]


def shown_whole(page: Any) -> bool:
    """It is an upright A4 with nothing cut off, and nothing lies over it."""
    boxes = [_inherited(page, name) for name in _BOXES]
    return (
        boxes[0] is not None
        and all(box is None or _is_a4(box) for box in boxes)
        and _inherited(page, "/Rotate") in (None, 0)
        and _inherited(page, "/UserUnit") in (None, 1)
        and _PAGE_KEYS.issuperset(page)
        and not _annotated(page)
    )


def resources_intact(resources: Any, drawing: bytes, checksums: Checksums) -> bool:
    """Whether the fonts, pictures and graphics states are those that the drawing was made for."""
    last_line = drawing.rpartition(b"\n")[2]
    if last_line.startswith(RESOURCES_MARK):
        return last_line == RESOURCES_MARK + checksums.of(resources).encode()
    return _like_first_release(resources)


def viewing_changes(catalogue: Any, pages: Any, checksums: Checksums) -> Iterator[str]:
    """The keys of the catalogue that make a reader show something else than the pages."""
    for holder, keys in (
        (catalogue, ("/OCProperties", "/AA", "/Collection", "/NeedsRendering")),
        (part(catalogue, "/Names"), ("/JavaScript", "/AlternatePresentations", "/Templates")),
        (part(catalogue, "/AcroForm"), ("/XFA",)),
        (part(catalogue, "/ViewerPreferences"), ("/PrintPageRange",)),
    ):
        yield from (key for key in keys if key in holder)
    action = part(catalogue, "/OpenAction")
    if action and (action.get("/S") != "/GoTo" or "/Next" in action):
        yield "/OpenAction"
    if _counted(catalogue["/Pages"]) != len(pages):
        yield "/Count"
    own = part(part(pages[0], "/Resources"), "/ColorSpace").get("/srgb") if pages else None
    intents = catalogue.get("/OutputIntents")
    for intent in intents.get_object() if intents else ():
        profile = part(intent.get_object(), "/DestOutputProfile")
        if own and profile and checksums.of(profile) != checksums.of(own.get_object()[1]):
            yield "/OutputIntents"


def part(holder: Any, key: str) -> Any:
    """The dictionary under a key, or an empty one."""
    return holder[key] if key in holder and isinstance(holder[key], dict) else {}


def _counted(node: Any) -> int | None:
    """The pages below a node. None if it states another number, which a reader would trust."""
    if "/Kids" not in node:
        return 1
    counts = [_counted(kid.get_object()) for kid in node["/Kids"]]
    total = sum(count or 0 for count in counts)
    return total if None not in counts and node["/Count"] == total else None


def _inherited(page: Any, key: str) -> Any:
    for _level in range(_DEEPEST_TREE):
        if key in page or not page:
            return page[key] if page else None
        page = part(page, "/Parent")
    raise RecursionError


def _is_a4(box: Any) -> bool:
    """A program that signs the file may round the numbers."""
    edges = [edge.get_object() for edge in box]
    return len(edges) == 4 and all(abs(a - b) < 1 for a, b in zip(edges, _A4, strict=True))


def _annotated(page: Any) -> bool:
    """A text box or a stamp can cover a figure. A report has none; a signature field may come."""
    notes = (note.get_object() for note in page.annotations or ())
    return any(
        note.get("/Subtype") != "/Widget" or note.get_inherited("/FT") != "/Sig" for note in notes
    )


def _like_first_release(resources: Any) -> bool:
    """With no checksum to go by, they must at least be built as that release built them."""
    states, fonts = part(resources, "/ExtGState"), part(resources, "/Font")
    return (
        all(_is_named_opacity(name, states[name]) for name in states)
        and all(_is_named_font(name, fonts[name]) for name in fonts)
        and not any(name.startswith("/Default") for name in part(resources, "/ColorSpace"))
    )


def _is_named_opacity(name: str, state: Any) -> bool:
    """The state /a0.5 sets that opacity and nothing else. Only coloured emoji use other names."""
    if not (found := re.fullmatch(r"/([aA])(\d(?:\.\d+)?)", name)):
        return True
    key = "/ca" if found[1] == "a" else "/CA"
    return set(state) - {"/Type"} == {key} and abs(state[key] - float(found[2])) < 0.001


def _is_named_font(name: str, font: Any) -> bool:
    """It is embedded under the name that the page uses, and its glyphs are not renumbered."""
    if not font.get("/BaseFont", "").startswith(f"{name}+"):
        return False
    if font["/Subtype"] == "/Type3":
        return not font["/BaseFont"].startswith(f"{name}+Report")
    inner = font["/DescendantFonts"][0].get_object() if "/DescendantFonts" in font else {}
    encoding = font.get("/Encoding")
    return (
        (encoding == "/Identity-H" or part(font, "/Encoding").get("/CMapName") == "/WP-Encod-0")
        and inner.get("/CIDToGIDMap") == "/Identity"
        and any(key in part(inner, "/FontDescriptor") for key in ("/FontFile2", "/FontFile3"))
    )
