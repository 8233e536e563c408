"""Files whose rows are read well, but whose price may be another."""

import pytest

from offers.base import language
from tests.sheets.test_sums import FENCE, HEAD, ROWS, TABLE, reading_of

SUMMED = TABLE + "Celkem||||6900\n"
SPLIT = (
    "Popis|MJ|Počet|Cena za MJ|Cena celkem|Instalace za MJ|Instalace celkem\n"
    "Výkop|m3|30|90|2700|5|150\nZásyp|m3|12|350|4200|5|60\nSloupek|ks|10|100|1000|5|50\n"
)
MONTHS = (
    "Služba|MJ|Počet MJ za měsíc|Cena za MJ|Cena za měsíc|Počet měsíců|Cena za 48 měsíců\n"
    "Úklid kanceláří|m2|30,125|90,1|2714,26|48|130284,48\n"
    "Mytí oken|m2|12,333|350,7|4325,18|48|207608,64\n"
    "Mytí podlah|m2|7,777|110,3|857,8|48|41174,4\n"
    "Celkem||||7897,24||379067,52\n"
)


@pytest.fixture(autouse=True)
def _in_english(monkeypatch):
    monkeypatch.setattr(language, "current_language", lambda: "en")


@pytest.mark.parametrize(
    ("book", "said"),
    [
        (SUMMED + "Nabídková cena bez DPH: 6 000,00 Kč", "cell A5: The amount at"),
        (SUMMED + "Doprava 4 500 Kč není v ceně.", "cell A5: The amount at"),
        (SUMMED + "Konečná cena|6000", "cell B5: The amount at"),
        ("Paušál za zřízení||||3000\n\n" + SUMMED, "cell E1: The amount at"),
        ({"Krycí list": "Nabídková cena bez DPH\n6000", "A": SUMMED}, "cell A2: The amount at"),
        ({"A": SUMMED, "B": "Služba|Cena bez DPH\nDoprava|1250\nMontáž|3100"}, "was not read"),
        ("Ceny jsou uvedeny včetně DPH.\n" + SUMMED, "a note says"),
        (SUMMED + "Na nabídku poskytujeme slevu 7 %.", "a note says"),
        (SUMMED.replace("J.cena", "J.cena (tis. Kč)"), "not multiplied"),
        (HEAD + "Varianta A\n" + ROWS + "Varianta B\n" + FENCE, "may be an alternative"),
        (SPLIT, "“Instalace za MJ” may be a part of the price"),
        (MONTHS, "not taken from the column “Počet MJ za měsíc”"),
    ],
)
def test_a_doubt_stays_with_the_bid_even_if_a_total_agrees(book, said):
    reading = reading_of(book)
    assert [text for text in reading.doubts if said in text and text in reading.warnings]


@pytest.mark.parametrize(
    "note",
    [
        "Nabídková cena činí 6 900 Kč bez DPH, tedy 8 349 Kč s DPH.",
        "Předpokládaná hodnota|9000",
        "Základní kapitál 200 000 Kč",
        "Ceny jsou bez DPH, včetně dopravy.",
        "IČO|27082440",
    ],
)
def test_a_usual_note_raises_no_doubt(note):
    assert reading_of(f"{note}\n\n{SUMMED}\n{note}").warnings == []


def test_a_wrong_row_total_is_left_to_the_evaluation():
    reading = reading_of(TABLE + FENCE + "Branka|ks|2|700|1500")
    assert (len(reading.warnings), reading.doubts) == (1, [])
