"""No character in a user's text makes a true report fail."""

import json
import random
from io import BytesIO

import pytest
from pypdf import PdfReader

from offers.reports.report import full_report
from offers.reports.verification import verify_report
from tests.factories import bid, one_item
from tests.reports.samples import evaluated, page_texts

pytestmark = pytest.mark.slow

KINDS = [
    range(0x7F, 0x300),  # controls and Latin
    range(0x300, 0x370),  # combining marks
    range(0x590, 0x700),  # Hebrew and Arabic
    range(0x900, 0x980),  # Devanagari
    range(0x1E00, 0x2800),  # letters of two glyphs, spaces, directions and symbols
    range(0x4E00, 0x4F00),  # CJK
    range(0xE000, 0xF900),  # private use
    range(0xFB00, 0xFFFE),  # ligatures and variation selectors
    range(0x1F300, 0x1F700),  # emoji
    range(0x10000, 0x110000),  # mostly unassigned
    [ord(each) for each in "\t\n\r\xad\u200d\ufe0f\u20e3\u2028\u2029\ufdfa\u2044\u0387\u200f"],
]


def odd_text(chance, length):
    """Mixed with the characters of figures and checksums, which the odd ones may join."""
    kinds = [*chance.sample(KINDS, 3), b"0123456789abcdef.,/ "]
    characters = [chr(chance.choice(chance.choice(kinds))) for _ in range(length)]
    characters.insert(chance.randrange(length), "q")
    return "".join(characters)


def with_names(*names, **more):
    bids = [
        bid(f"b{index}", {"X": str(1234567 + 890 * index)}, supplier={"name": name})
        for index, name in enumerate(names)
    ]
    return one_item(bids=bids, **more)


@pytest.mark.parametrize("seed", range(5))
def test_random_characters_verify_and_stay_as_written_in_the_attachment(seed):
    chance = random.Random(seed)
    names = [odd_text(chance, length) for length in (3, 10, 30, 30, 200)]
    data = with_names(
        *names,
        "Příliš žluťoučký kůň (fiktivní)",
        "Vyloučený (fiktivní)",
        title=odd_text(chance, 30),
        reference=odd_text(chance, 10),
        notes=odd_text(chance, 500),
        authority={"name": odd_text(chance, 60)},
    )
    data["items"][0]["name"] = odd_text(chance, 30)
    data["bids"][-1]["excluded"] = odd_text(chance, 100)
    report = full_report(evaluated(data))
    assert verify_report(report).problems == []
    attached = json.loads(PdfReader(BytesIO(report)).attachments["tender.json"][0])
    assert [each["supplier"]["name"] for each in attached["bids"][:5]] == names
    assert attached["notes"] == data["notes"]


@pytest.mark.parametrize(
    "name",
    [
        "Fiktivní" + "\n." * 150,
        "Fiktivní \u2029 firma \u2028 a syn",
        "Fiktivní " + "\ufdfa" * 9,
        "Fiktivní s\u0315\u030c z\u0315\u0302",
    ],
    ids=["taller than a page", "separators", "a ligature of 18 letters", "reordered marks"],
)
def test_an_awkward_name_verifies(name):
    report = full_report(evaluated(with_names(name, "Fiktivní šz")))
    assert verify_report(report).problems == []


def test_a_character_that_no_font_has_is_a_box_and_words_bullet_is_a_bullet():
    report = full_report(evaluated(with_names("\uf0b7 Fiktivní \U000e4321 firma")))
    assert "1. • Fiktivní ☐ firma 1,234,567.00" in page_texts(report)[0]
