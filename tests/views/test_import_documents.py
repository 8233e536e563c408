import io

import docx
import pytest
from django.urls import reverse

from offers.models.bids import Bid
from offers.services.imports import drafts
from offers.services.imports.marked import marked_file
from tests.documents.test_grids import BETA
from tests.factories import text_of
from tests.sheets.books import HEADER, loaded
from tests.views.test_imports import ITEMS, facts, send, upload

pytestmark = pytest.mark.slow


def test_items_and_a_bid_come_from_a_pdf_that_is_read_once(client, make_tender, monkeypatch):
    tender, files, reads = make_tender({}), {"Beta.pdf": BETA.read_bytes()}, []
    read = drafts.open_tables
    monkeypatch.setattr(drafts, "open_tables", lambda data: reads.append(1) or read(data))
    preview = upload(client, tender, "items", files)
    columns = client.get(reverse("import_items_columns", args=[tender.pk]))
    assert "J.cena" in text_of(columns)
    send(client, client.get(preview.wsgi_request.get_full_path()))
    send(client, upload(client, tender, "bids", files))
    (bid,) = facts(tender).bids
    assert bid.prices == {"A1": 500, "A2": 200, "B1": 850, "B2": 400}
    assert (bid.stated.contract.net, bid.sources[0].sheet) == (262_000, "str. 4–5")
    assert len(reads) <= 1


def test_a_bid_from_a_word_file_gets_a_marked_copy(client, make_tender):
    tender, document, data = make_tender({"items": ITEMS}), docx.Document(), io.BytesIO()
    rows = [
        HEADER,
        ["A", "Kabel", "m", "100", "10,00", "1 000,00"],
        ["B", "Zásuvka", "ks", "14", "50,00", "750,00"],
    ]
    for row, texts in zip(document.add_table(3, 6).rows, rows, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.text = text
    document.save(data)
    send(client, upload(client, tender, "bids", {"Alfa.docx": data.getvalue()}))
    assert facts(tender).bids[0].prices == {"A": 10, "B": 50}
    copy = loaded(marked_file(tender=tender, file=Bid.objects.get().files.get()))
    assert "750" in copy["str. 1"]["F3"].comment.text
