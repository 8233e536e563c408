"""Makes small files of each format."""

import io
import struct
import zipfile

from offers.documents.pages import read_pages
from offers.documents.unpacking import LIMITS, unpack

HELVETICA = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>"


def saved(folder, data):
    path = folder / f"file{len(list(folder.iterdir()))}"
    path.write_bytes(data)
    return path


def unpacked(folder, files, limits=LIMITS):
    dropped = [(name, saved(folder, data)) for name, data in files.items()]
    return {arrival.path: arrival for arrival in unpack(dropped, folder / "store", limits)}


def pages(folder, data, format="pdf", limits=LIMITS):
    return list(read_pages(saved(folder, data), format, limits))


def phrases(page):
    return [[phrase.text for phrase in line.phrases] for line in page.lines]


def zipped(*members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members:
            archive.writestr(name, data)
    return out.getvalue()


def text(x, y, words, size=10, state=""):
    return f"q BT /F {size} Tf {state} {x} {y} Td ({words}) Tj ET Q\n"


def pdf(content, page="", catalog="", more=(), picture=None):
    """One page of 600 by 800 points. `more` are objects from number 6; `picture` is /P."""
    image = "null"
    if picture:
        jpeg = io.BytesIO()
        picture.convert("L").save(jpeg, "JPEG", quality=90)
        image = stream(
            jpeg.getvalue().decode("latin-1"),
            f"/Subtype/Image/Width {picture.width}/Height {picture.height}"
            "/ColorSpace/DeviceGray/BitsPerComponent 8/Filter/DCTDecode",
        )
    objects = [
        f"<</Type/Catalog/Pages 2 0 R{catalog}>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R{page}"
        f"/Resources<</Font<</F {HELVETICA}>>/XObject<</P 5 0 R/X 6 0 R>>>>>>",
        stream(content),
        image,
        *more,
    ]
    body, table = "%PDF-1.7\n", ""
    for number, value in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{value}\nendobj\n"
    size = len(objects) + 1
    return (
        f"{body}xref\n0 {size}\n0000000000 65535 f \n{table}"
        f"trailer<</Root 1 0 R/Size {size}>>\nstartxref\n{len(body)}\n%%EOF"
    ).encode("latin-1")


def stream(content, keys=""):
    return f"<<{keys}/Length {len(content)}>>\nstream\n{content}\nendstream"


def compound(tree):
    """An OLE file of nested dicts, whose streams are under 4,096 bytes each."""
    free, end = 0xFFFFFFFF, 0xFFFFFFFE
    entries, small, small_table = [], bytearray(), []

    def chain(table, count):
        start = len(table)
        table += [*range(start + 1, start + count), end]
        return start

    def add(name, value, sibling):
        entry = [name, 2, sibling, free, end, 0]
        entries.append(entry)
        index = len(entries) - 1
        if isinstance(value, dict):
            entry[1] = 1 if index else 5
            for key, inner in value.items():
                entry[3] = add(key, inner, entry[3])
        else:
            entry[4:] = chain(small_table, -(-len(value) // 64)), len(value)
            small.extend(value + bytes(-len(value) % 64))
        return index

    add("Root Entry", tree, free)
    entries[0][4:] = 1, len(small)
    directory = b"".join(
        struct.pack(
            "<64sHBB3I36xIQ", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, free, *rest
        )
        for name, kind, *rest in entries
    )
    parts = [bytes(small), struct.pack(f"<{len(small_table)}I", *small_table), directory]
    table = [0xFFFFFFFD]
    starts = [chain(table, -(-len(part) // 512)) for part in parts]
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x9I",
        *(62, 3, 0xFFFE, 9, 6),
        *(1, starts[2], 0, 4096, starts[1], starts[2] - starts[1], end, 0, 0),
    )
    sectors = [header, struct.pack(f"<{len(table)}I", *table)]
    return b"".join(s.ljust(512, b"\xff") for s in sectors) + b"".join(
        part + bytes(-len(part) % 512) for part in parts
    )
