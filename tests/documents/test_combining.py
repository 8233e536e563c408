from dataclasses import replace
from datetime import UTC, datetime

import pytest
from django.utils import translation

from offers.documents.arrivals import Arrival
from offers.documents.combining import propose
from offers.documents.grouping import group
from offers.documents.reading import FileReading, read_content, read_file
from tests.documents.wordings import flowing_page, reading_of

ALFA, BETA = "11111119", "22222227"
EARTH = [("A1", "Výkop", 100, 500), ("A2", "Zásyp", 50, 200)]
PAVING = [("B1", "Dlažba", 200, 900), ("B2", "Obrubník", 80, 400)]
HEADER = ("Kód", "Popis", "MJ", "Množství", "J.cena", "Celkem")


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


def cells(rows):
    total = sum(count * price for *_, count, price in rows)
    items = [(code, name, "m3", count, price, count * price) for code, name, count, price in rows]
    return [HEADER, *items, ("", "Celkem bez DPH", "", "", "", total)]


@pytest.fixture
def workbook(tmp_path):
    def read(path, rows):
        file = tmp_path / "sheet.csv"
        file.write_text("\n".join(";".join(map(str, row)) for row in cells(rows)), "utf-8")
        return read_file(Arrival(path, "0" * 64, 1, "workbook"), file)

    return read


def printed(path, rows):
    lines = ["{:<7}{:<20}{:<6}{:>10}{:>12}{:>12}".format(*row) for row in cells(rows)]
    return reading_of("\n".join(["#Položkový rozpočet", *lines]), path)


def cover(path, ico=ALFA, net=272000):
    text = f"#Krycí list\nDodavatel: Fikce {ico[0]} s.r.o.\nIČO: {ico}\n"
    return reading_of(f"{text}Nabídková cena bez DPH: {net} Kč", path)


def extract(path, ico):
    return reading_of(f"#Výpis z obchodního rejstříku\nIdentifikační číslo:   {ico}", path)


def bare(path, format="archive", **more):
    return FileReading(Arrival(path, "0" * 64, 1, format, **more))


def kinds(proposal):
    return [difference.kind for difference in proposal.differences]


def paths(readings):
    return [[each.arrival.path for each in files] for files in group(readings)]


def test_objects_add_up_and_their_print_and_copy_do_not(workbook):
    objects = [workbook("SO 01.csv", EARTH), workbook("SO 02.csv", PAVING)]
    repeats = [printed("tisk.pdf", EARTH + PAVING), workbook("kopie.csv", EARTH)]
    proposal = propose([cover("list.pdf"), *objects, *repeats])
    assert (proposal.price_files, kinds(proposal)) == (["SO 01.csv", "SO 02.csv"], [])


def test_a_sum_of_objects_is_not_a_stated_total_but_their_print_states_one(workbook):
    objects = [workbook("SO 01.csv", EARTH), workbook("SO 02.csv", PAVING)]
    assert propose(objects).net is None
    assert propose([*objects, printed("tisk.pdf", EARTH + PAVING)]).net.value == 272000


def test_equal_houses_both_count(workbook):
    proposal = propose([workbook("SO 01.csv", EARTH), workbook("SO 02.csv", EARTH)])
    assert len(proposal.price_files) == 2


def test_a_summary_of_the_objects_is_not_counted(workbook):
    summary = workbook("souhrn.csv", [("1", "Zemní práce", 1, 60000), ("2", "Chodník", 1, 212000)])
    proposal = propose([summary, workbook("a.csv", EARTH), workbook("b.csv", PAVING)])
    assert (proposal.price_files, proposal.net.value) == (["a.csv", "b.csv"], 272000)


def test_a_print_with_another_price_is_reported(workbook):
    changed = [EARTH[0], ("A2", "Zásyp", 50, 210)]
    proposal = propose([printed("tisk.pdf", changed), workbook("a.csv", EARTH)])
    assert (proposal.price_files, kinds(proposal)) == (["a.csv"], ["print_differs"])
    assert "200 (a.csv), but 210 (tisk.pdf)" in proposal.differences[0].message


def test_a_cover_total_stands_and_is_reported_against_the_budget(workbook):
    proposal = propose([workbook("a.csv", EARTH), cover("list.pdf", net=61000)])
    assert (proposal.net.value, kinds(proposal)) == (61000, ["cover_total"])
    assert "60,000.00" in proposal.differences[0].message


def test_two_covers_with_different_totals_give_none():
    proposal = propose([cover("1.pdf"), cover("2.pdf", net=5000)])
    assert (proposal.net, kinds(proposal)) == (None, ["totals_differ"])


def test_another_companys_extract_is_reported():
    proposal = propose([extract("výpis.pdf", BETA), cover("list.pdf")])
    assert (proposal.ico.value, kinds(proposal)) == (ALFA, ["other_ico"])


def test_an_email_states_a_price_but_not_in_the_letter_that_it_quotes():
    moment = datetime(2026, 6, 22, 8, tzinfo=UTC)
    mail = bare("a.eml", "email", received_at=moment)
    body = replace(mail.arrival, path="a.eml/e-mail.txt", format="text", container="a.eml")
    text = "Dobrý den,\ncelková cena je 48 000 Kč bez DPH.\nFikce s.r.o., IČO 11111119\n"
    text += "Od: Obec\nCelková cena bez DPH 50 000 Kč"
    proposal = propose([mail, read_content(body, [flowing_page(1, text)])])
    assert (proposal.net.value, proposal.ico.value) == (48000, ALFA)
    assert proposal.received_at.value == moment


def test_an_outer_archive_is_parted_by_bidder():
    files = [bare("v.zip"), cover("v.zip/A/l.pdf"), bare("v.zip/A/foto.jpg", "picture")]
    files += [bare("v.zip/b.zip"), cover("v.zip/b.zip/l.pdf", BETA), bare("v.zip/c.rar")]
    assert paths(files) == [
        ["v.zip", "v.zip/A/l.pdf", "v.zip/A/foto.jpg"],
        ["v.zip/b.zip", "v.zip/b.zip/l.pdf"],
        ["v.zip/c.rar"],
    ]


def test_a_bid_keeps_its_folders_and_its_subcontractors_extract():
    files = [cover("A/Nabídka/l.pdf"), extract("A/Doklady/v.pdf", BETA)]
    assert len(paths(files)) == 1


def test_bidders_folders_stay_apart_where_no_ico_is_read(workbook):
    files = [workbook("v/Novák/r.csv", EARTH), workbook("v/Svoboda/r.csv", EARTH)]
    assert len(paths(files)) == 2


def test_loose_files_join_by_ico_or_by_their_sum_and_the_rest_stay_alone(workbook):
    files = [cover("a.pdf"), cover("b.pdf", BETA, 1000), extract("c.pdf", BETA)]
    files += [workbook("1.csv", EARTH), workbook("2.csv", PAVING), bare("x.jpg", "picture")]
    assert paths(files) == [["a.pdf", "1.csv", "2.csv"], ["b.pdf", "c.pdf"], ["x.jpg"]]


def test_two_archives_with_prices_are_two_bids_even_of_one_supplier():
    files = [bare("1.zip"), cover("1.zip/l.pdf"), bare("2.zip"), cover("2.zip/l.pdf")]
    assert len(paths(files)) == 2
