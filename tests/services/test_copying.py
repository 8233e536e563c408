from dataclasses import dataclass, replace

import pytest

from offers.evaluation import tender as core
from offers.models.tenders import Lot
from offers.services import transfer
from offers.services.loading import create_tender
from offers.services.transfer import copying
from tests.factories import one_item, tender_from


@dataclass(frozen=True, kw_only=True)
class LabelledLot:
    code: str
    label: str = ""


RECORD = LabelledLot(code="2", label="Phones")
ROW = Lot(code="2", name="Phones")


def with_colour(kind):
    @dataclass(frozen=True, kw_only=True)
    class Coloured(kind):
        colour: str = ""

    return Coloured


@pytest.mark.parametrize(
    ("copy", "arguments"),
    [
        (copying.strict_record, (LabelledLot, ROW)),
        (copying.strict_row, (Lot, RECORD)),
        (copying.strict_row_values, (Lot, RECORD)),
    ],
)
def test_a_field_without_a_column_is_an_error(copy, arguments):
    with pytest.raises(TypeError, match=r"Lot has no column for label of .*LabelledLot"):
        copy(*arguments)


def test_a_field_may_be_given_or_handled_elsewhere():
    assert copying.strict_record(LabelledLot, ROW, label=ROW.name) == RECORD
    assert copying.strict_record(LabelledLot, ROW, elsewhere=("label",)) == LabelledLot(code="2")
    row = copying.strict_row(Lot, RECORD, elsewhere=("label",), name=RECORD.label)
    assert (row.code, row.name) == ("2", "Phones")


def test_the_released_functions_still_skip_such_a_field():
    assert copying.to_record(LabelledLot, ROW) == LabelledLot(code="2")
    assert copying.to_row(Lot, RECORD).code == "2"
    assert copying.record_values(LabelledLot, ROW) == {"code": "2"}
    assert copying.row_values(Lot, RECORD) == {"code": "2"}


@pytest.mark.parametrize("name", ["Tender", "Procedure", "Authority", "Item", "Bid", "Supplier"])
def test_a_tender_is_not_read_without_one_of_its_fields(tender, monkeypatch, name):
    monkeypatch.setattr(core, name, with_colour(getattr(core, name)))
    with pytest.raises(TypeError, match="no column for colour"):
        transfer.read(tender)


def test_a_tender_is_not_stored_without_one_of_its_fields(db):
    tender = tender_from(one_item("5"))
    supplier = with_colour(core.Supplier)(name="Fictional Ltd")
    for changed in (
        with_colour(core.Tender)(title="Case"),
        replace(tender, procedure=with_colour(core.Procedure)()),
        replace(tender, authority=with_colour(core.Authority)()),
        replace(tender, items=(with_colour(core.Item)(**vars(tender.items[0])),)),
        replace(tender, bids=(with_colour(core.Bid)(**vars(tender.bids[0])),)),
        replace(tender, bids=(replace(tender.bids[0], supplier=supplier),)),
    ):
        with pytest.raises(TypeError, match="no column for colour"):
            create_tender(tender=changed, user=None)


def test_only_a_supplier_or_authority_that_is_the_same_to_the_letter_is_reused(db):
    def stored(**more):
        party = {"name": "Fictional Ltd", **more}
        data = one_item(authority=party, bids=[{"id": "A", "supplier": party}])
        data["bids"].append({"id": "B", "supplier": {"name": "Fictional Ltd"}})
        row = create_tender(tender=tender_from(data), user=None)
        return [row.authority_id, *row.lots.get().bids.values_list("supplier", flat=True)]

    authority, with_ico, without_ico = stored(ico="00000019")
    assert with_ico != without_ico
    assert stored(ico="00000019") == [authority, with_ico, without_ico]
    assert stored()[0] != authority
