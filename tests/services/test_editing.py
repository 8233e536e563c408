from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from offers.base.errors import InputError
from offers.models.bids import Bid, Supplier, UnitPrice
from offers.models.people import Role
from offers.models.tenders import Item, Lot, SampleRow
from offers.services.editing import LockedError, editing, lock, unlock
from offers.services.reading import evaluation_of
from offers.services.shared import change_shared
from tests.factories import one_item


@pytest.fixture
def tender(make_tender):
    return make_tender(one_item("100", "120"))


def price_of(code):
    return UnitPrice.objects.get(bid__code=code)


def winner(tender):
    tender.refresh_from_db()
    return evaluation_of(tender).lots[0].winners[0].bid


def set_lock(tender, user, action):
    with editing(tender, user, even_if_locked=True) as writer:
        action(writer)
        writer.note("The lock changed.")


def test_a_change_is_recorded_and_reaches_the_evaluation(tender, officer):
    assert winner(tender).id == "A"
    with editing(tender, officer) as writer:
        writer.change(price_of("B"), price=Decimal("99.50"))
    entry = tender.history.first()
    assert (entry.by, entry.details) == ("officer", {"price": ["120", "99.50"]})
    assert winner(tender).id == "B"


def test_a_stale_row_undoes_no_other_field(tender, officer):
    first, second = price_of("A"), price_of("A")
    with editing(tender, officer) as writer:
        writer.change(first, price=Decimal(7))
    with editing(tender, officer) as writer:
        writer.change(second, stated_total=Decimal(8))
    assert (price_of("A").price, price_of("A").stated_total) == (7, 8)


def test_what_a_deletion_takes_with_it_is_recorded(tender, officer):
    with editing(tender, officer) as writer:
        writer.delete(Item.objects.get())
    gone = tender.history.filter(action="deleted", model="unitprice")
    assert sorted(entry.details["price"][0] for entry in gone) == ["100", "120"]


def test_a_lot_with_bids_is_not_deleted(tender, officer):
    with pytest.raises(InputError, match="while bid “Supplier"), editing(tender, officer) as writer:
        writer.delete(Lot.objects.get())


def test_what_a_file_may_not_hold_is_not_saved_either(tender, officer):
    with (
        pytest.raises(InputError, match="“X” is used more than once"),
        editing(tender, officer) as writer,
    ):
        writer.change(price_of("A"), price=Decimal(1))
        writer.add(SampleRow(lot=Lot.objects.get(), code="X", direction="d", calls=1, seconds=1))
    assert (price_of("A").price, SampleRow.objects.count(), tender.history.count()) == (100, 0, 1)


def test_a_bad_value_names_its_row_and_field(tender, officer):
    with (
        pytest.raises(
            InputError, match=r"Supplier A: X.*unit price without VAT: 0.1234567 has more"
        ),
        editing(tender, officer) as writer,
    ):
        writer.change(price_of("A"), price=Decimal("0.1234567"))


@pytest.mark.parametrize("role", [None, Role.OBSERVER, Role.COMMITTEE])
def test_only_an_officer_edits(tender, make_user, role):
    with (
        pytest.raises(PermissionDenied),
        editing(tender, make_user("other", role and tender, role)),
    ):
        pass


def test_a_row_of_another_tender_is_refused(tender, make_tender, officer):
    other = make_tender(one_item("1"))
    with pytest.raises(PermissionDenied), editing(other, officer) as writer:
        writer.change(Bid.objects.get(code="B"), notes="x")


def test_a_locked_tender_refuses_edits_and_keeps_its_names(tender, officer):
    set_lock(tender, officer, lock)
    with pytest.raises(LockedError), editing(tender, officer):
        pass
    supplier = Supplier.objects.get(name="Supplier A")
    supplier.name = "Renamed"
    change_shared(user=officer, row=supplier, names=["name"])
    officer.authority.name = "Renamed Town"
    change_shared(user=officer, row=officer.authority, names=["name"])
    assert winner(tender).supplier.name == "Supplier A"
    assert evaluation_of(tender).tender.authority.name == "Fictional Town"
    set_lock(tender, officer, unlock)
    assert evaluation_of(tender).tender.authority.name == "Renamed Town"


def test_a_renamed_supplier_is_recorded_in_each_of_its_tenders(tender, make_tender, officer):
    other = make_tender(one_item("5"))
    supplier = Supplier.objects.get(name="Supplier A")
    supplier.name = "Renamed"
    change_shared(user=officer, row=supplier, names=["name"])
    for each in (tender, other):
        assert each.history.first().details == {"name": ["Supplier A", "Renamed"]}
        assert winner(each).supplier.name == "Renamed"


def test_a_renamed_supplier_stays_as_it_was_in_a_colleagues_tender(tender, make_tender, make_user):
    other = make_tender(one_item("5"))
    supplier = Supplier.objects.get(name="Supplier A")
    supplier.name = "Renamed"
    change_shared(user=make_user("colleague", other, Role.OFFICER), row=supplier, names=["name"])
    assert winner(other).supplier.name == "Renamed"
    assert Bid.objects.get(lot__tender=tender, code="A").supplier.name == "Supplier A"


@pytest.mark.django_db(transaction=True)
def test_the_page_after_a_write_does_not_read_the_tender_again(
    tender, officer, django_assert_num_queries
):
    with editing(tender, officer) as writer:
        writer.change(price_of("B"), price=Decimal(99))
    with django_assert_num_queries(0):
        assert evaluation_of(tender).lots[0].selected.price == 99
