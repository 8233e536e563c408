"""Made-up rows and headers that look like something they are not. Each table has one item."""

import pytest

from offers.sheets.rows import Kind
from tests.sheets.books import read

NUMBERED = "P.č.;Kód;Popis;MJ;Množství;Cena/MJ;Celkem\n"
ITEM = "1;0141;Kabel;m;10;20;200\n"
PLAIN = "Název;MJ;Množství;Cena/MJ;Celkem\nKabel;m;10;20;200\n"
RECAP = "Položka;Cena bez DPH;DPH;Cena s DPH\nRozvody;200;42;242\nCelkem bez DPH;200\n"

TABLES = {
    "a measurement line with a code": "PČ;Typ;Kód;Popis;MJ;Množství;J.cena;Cena celkem\n"
    "1;K;0141;Kabel;m;10;20;200\n;VV;F1;trasa;;10",
    "measurement lines with a unit or a caption": NUMBERED + ITEM + ";;2*5;m;10\n;A1;4+6;;10",
    "headings padded with zeros": NUMBERED + "Díl:;1;Rozvody;;0;0;200\n" + ITEM + ";2;Jiné;;0;0;0",
    "crossed-out cells": NUMBERED + "1.;;Rozvody;x;x;x;200\n" + ITEM + "2.;;Jiné;-;-;-;-",
    "the head of a page": NUMBERED + ITEM + "Stavba:;Oprava;;;Datum:;1.2.2026\n" + NUMBERED,
    "sums of every column": PLAIN + "Celkem za oddíl A;;10;20;200",
    "a total with the months": PLAIN + "Nabídková cena za dobu plnění;měsíc;24;;4800",
    "a recapitulation below": PLAIN + RECAP,
    "a list of places below": PLAIN + "Č.;Název;Adresa;Počet linek\n1;Radnice;Náměstí 1;12",
    "a title inside the header": "Název;MJ;Množství;Cena;\nRozvody\n;;;jednotková;celkem\n"
    "Kabel;m;10;20;200",
    "an empty row inside the header": "Název;MJ;Množství;Cena;\n\n;;;jednotková;celkem\n"
    "Kabel;m;10;20;200",
    "a quantity before waste": "Popis;MJ;Výměra bez ztr.;Ztratné;Výměra;Jedn. cena;Cena\n"
    "Kabel;m;8;25;10;20;200",
    "two counts": "Název;MJ;Počet tras;Počet metrů;Cena za metr;Celkem\nKabel;m;2;10;20;200",
    "a quantity added up": "Název;MJ;1.NP;2.NP;Celkem;Cena/MJ;Cena celkem\nKabel;m;4;6;10;20;200",
    "an unknown quantity": "Název;Účtovací jednotka;Kolik;Cena/MJ;Celkem\nKabel;m;10;20;200",
    "a discount": "Název;MJ;Počet;Cena/MJ;Sleva %;Cena/MJ po slevě;Celkem\nKabel;m;10;40;50;20;200",
    "the building's name": "Název objektu;Popis;MJ;Počet;J.cena;Celkem\nSO 01;Kabel;m;10;20;200",
    "spaced-out labels": "P O P I S;MJ;P o č e t;J.cena;C e l k e m\nKabel;m;10;20;200",
    "units beside the figures": "Název;Počet;Cena/MJ;Celkem\nKabel;10 m;20 Kč/m;200",
    "helper columns with no label": "Název;MJ;Počet;Cena/MJ;Celkem\nKabel;m;10;20;200;;;;42",
}


@pytest.mark.parametrize("name", TABLES)
def test_only_the_item_is_read(name):
    reading = read(TABLES[name])
    found = [(r.name, r.unit, r.quantity, r.unit_price, r.total) for r in reading.rows]
    assert (found, reading.problems) == ([("Kabel", "m", 10, 20, 200)], [])


def test_a_lesser_table_is_listed_as_left_out_and_gives_its_total():
    reading = read(PLAIN + RECAP)
    assert [(line.row, line.kind) for line in reading.left_out] == [
        (4, Kind.SUMMARY),
        (5, Kind.TOTAL),
    ]
    assert [(total.cell, total.amount) for total in reading.totals] == [("B5", 200)]


def test_a_helper_price_does_not_fill_blank_parts():
    text = "Popis;MJ;Množství;J. materiál;J. montáž;Cena celkem;J.cena\nKabel;m;10;;;0;0"
    assert read(text).rows[0].unit_price is None


def test_an_unnumbered_item_is_still_an_item():
    reading = read(NUMBERED + ITEM + ";;Kabel 3x1,5;m;5\n;;Kabel 5*2,5;m;5;30\n;R1;Svorka;;4")
    assert len(reading.rows) == 4
