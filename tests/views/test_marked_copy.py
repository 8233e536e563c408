"""The supplier's file goes back with each cell behind a finding marked."""

import pytest
from django.urls import reverse
from django.utils import translation
from openpyxl.comments import Comment

from offers.models.bids import Bid
from offers.services import findings
from offers.sheets.files import open_sheets
from offers.sheets.marking import Mark, marked_copy
from offers.sheets.writing import Book, Formula
from tests.factories import text_of
from tests.sheets.books import HEADER, loaded, repacked, saved, xlsx
from tests.views.bills import SIDE_BY_SIDE, imported, result_of

ITEMS = [
    {"code": code, "name": f"Položka {code}", "unit": "ks", "quantity": "10"} for code in "ABCDEFG"
]
RIVALS = [
    {"id": name, "supplier": {"name": name}, "prices": dict.fromkeys("ABCDEFG", 777)}
    for name in ("Rival One", "Rival Two", "Rival Three")
]
ROWS = [
    HEADER,
    ["A", "Položka A", "ks", 10, 700, 7000],
    ["B", "Položka B", "ks", 10, 700, 7100],
    ["C", "Položka C", "bal", 10, 700, 7000],
    ["D", "=Jiná věc", "ks", 10, 700, 7000],
    ["E", "Položka E", "ks", 10, 9000, 90000],
    ["F", "Položka F", "ks", 10, 0, 0],
    ["G", "Položka G", "ks", 10, 700, 7000],
    ["X", "Doprava", "km", 10, 5, 50],
    ["", "Celkem bez DPH", "", "", "", 125150],
]
MARKED = {"F3", "C4", "B5", "E6", "E7", "B9", "F10"}
CSV = "\n".join(";".join(map(str, row)) for row in ROWS).encode()


def workbook():
    book = loaded(xlsx(ROWS))
    book.active["B5"].data_type = "s"
    book.active["F3"].comment = Comment("Vlastní poznámka", "Dodavatel")
    book.active.column_dimensions["B"].width = 77
    return saved(book)


def address(tender, name="bid_file_marked"):
    return reverse(name, args=[tender.pk, Bid.objects.get(code="4").files.get().pk])


def comments(page):
    cells = [cell for row in page.iter_rows() for cell in row]
    assert [cell for cell in cells if cell.fill.fill_type] == [c for c in cells if c.comment]
    return {cell.coordinate: cell.comment.text for cell in cells if cell.comment}


@pytest.fixture
def tender(make_tender):
    return make_tender({"items": ITEMS, "bids": RIVALS})


@pytest.mark.parametrize("name", ["Alfa.xlsx", "Alfa.csv"])
def test_the_cells_behind_findings_are_marked_and_no_rival_is_named(client, tender, name):
    data = workbook() if name.endswith("xlsx") else CSV
    imported(client, tender, "bids", {name: data})
    assert "777" in result_of(tender, "4").group("unbalanced_price").findings[0].message
    page, queries = loaded(client.get(address(tender)).getvalue())
    marked = comments(page)
    assert marked.keys() == MARKED
    assert "states 7,100.00" in marked["F3"]
    told = str([marked, list(queries.values)])
    assert ("777" in told, "Rival" in told) == (False, False)
    assert (page["B5"].value, page["B5"].data_type) == ("=Jiná věc", "s")
    assert client.get(address(tender, "bid_file")).getvalue() == data
    if name.endswith("xlsx"):
        assert ("Vlastní poznámka" in marked["F3"], page.column_dimensions["B"].width) == (True, 77)


def test_it_is_offered_with_the_request_and_leaves_out_what_is_settled(client, tender, officer):
    imported(client, tender, "bids", {"Alfa.xlsx": workbook()})
    bid, result = Bid.objects.get(code="4"), result_of(tender, "4")
    zero, row = (
        {"tender": tender, "user": officer, "bid": bid, "kind": kind}
        | {"figures": result.group(kind).figures}
        for kind in ("zero_price", "row_mismatch")
    )
    findings.accept(**zero, note="It is free.")
    request = findings.ask_supplier(**row)
    for name, key in [("clarification", request.pk), ("bid_findings", bid.pk), ("bid", bid.pk)]:
        assert address(tender) in client.get(reverse(name, args=[tender.pk, key])).text
    czech = client.get(address(tender), headers={"accept-language": "cs"})
    translation.activate("en")
    assert comments(loaded(czech.getvalue()).worksheets[0]).keys() == MARKED - {"E7"}


@pytest.mark.parametrize(
    ("other", "reason"), [("new", "nothing to mark"), ("skip", "holds others’ prices")]
)
def test_a_workbook_with_the_rivals_prices_is_never_given_out(client, make_tender, other, reason):
    tender, rows = make_tender({}), [list(row) for row in SIDE_BY_SIDE]
    rows[2][7] = 4300
    imported(client, tender, "bids", {"a.xlsx": xlsx(rows)}, **{"bid-2": other})
    assert result_of(tender).group("row_mismatch")
    file = Bid.objects.get(code="1").files.get()
    refused = client.get(reverse("bid_file_marked", args=[tender.pk, file.pk]), follow=True)
    assert reason in text_of(refused)


def test_a_formula_gives_way_to_the_value_that_was_submitted():
    book = Book("Nabídka")
    book.page("Ceny", [10, 10]).add([2, Formula("A1*10", 21)])
    data = book.close()
    copy = marked_copy(data, open_sheets(data), [Mark("Ceny", "A1+B1", "?")], "Obec")
    assert list(loaded(copy)["Ceny"].values) == [(2, 21)]
    assert comments(loaded(copy)["Ceny"]) == {"A1": "?", "B1": "?"}


@pytest.mark.parametrize(("merged", "cell"), [("A1:B1", "A1"), ("A1:XFD1048576", "B1")])
def test_merged_cells_are_marked_however_many_they_are(merged, cell):
    tag = f'</sheetData><mergeCells><mergeCell ref="{merged}"/></mergeCells>'.encode()
    data = repacked(
        xlsx([["Cena"]]), "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"</sheetData>", tag)
    )
    copy = marked_copy(data, open_sheets(data), [Mark("List1", "B1", "?")], "Obec")
    assert comments(loaded(copy)["List1"]) == {cell: "?"}
