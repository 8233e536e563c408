from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.forms import modelform_factory
from django.urls import reverse
from django.utils import timezone

from offers.models.bids import Supplier
from offers.models.history import HistoryEntry
from offers.models.reports import ReportVersion
from offers.models.scoring import Criterion
from offers.models.tenders import Tender
from offers.services import files
from offers.services.reading import evaluation_of
from offers.services.setup import save_settings
from tests.factories import one_item, text_of
from tests.forms import OpenForm

ANSWERS = {"title": "New", "subject": "supplies", "kind": "small_scale", "compared": "total"}


@pytest.fixture
def start(client):
    def start(**answers):
        form = OpenForm(client, reverse("tender_new"))
        if form.send(ANSWERS | answers):
            return evaluation_of(Tender.objects.latest("pk")).tender
        return set(form.response.context["form"].errors)

    return start


def test_nothing_is_assumed(start):
    assert start(subject="", kind="", compared="") == {"subject", "kind", "compared"}
    assert start(compared="rate") == {"price_unit"}
    assert start(compared="discount", list_spend="0") == {"list_spend"}
    assert start(kind="other", list_spend="hidden, so ignored").procedure.kind == ""


def test_each_way_of_comparing(start):
    assert (start().pricing, start(compared="items").pricing) == ("total", "items")
    rate = start(compared="rate", price_unit="hour")
    assert (rate.pricing, rate.price_unit) == ("total", "hour")
    [item] = start(compared="discount", list_spend="200 000").items
    assert (item.quantity, item.list_price) == (1, 200000)


def test_only_a_procedure_under_the_act_starts_with_requirements(start):
    assert not start().requirements
    for roof in (start(kind="open", subject="works"), start(way="works", subject="")):
        assert (roof.procedure.subject, roof.requirements[-1].reference_years) == ("works", 5)


def test_criteria_need_their_direction_and_weights_of_a_hundred(start):
    days = {"decided_by": "criteria", "price_weight": "70 %", "criterion1_name": "Delivery"}
    assert start(**days, criterion1_weight="3") == {"price_weight", "criterion1_better"}
    tender = start(**days, criterion1_weight="30", criterion1_better="lower")
    assert [(x.weight, x.method) for x in tender.criteria] == [
        (70, "lowest_ratio"),
        (30, "lowest_ratio"),
    ]


def test_the_released_fields_are_enough_and_state_no_subject(client):
    data = {"way": "general", "title": "Roof", "kind": "negotiated"}
    assert client.post(reverse("tender_new"), data).status_code == 302
    tender = evaluation_of(Tender.objects.get()).tender
    assert (tender.procedure.subject, tender.pricing, len(tender.requirements)) == ("", "items", 8)


def test_the_same_answers_make_no_second_tender(start):
    start()
    start()
    assert Tender.objects.count() == 1
    start(title="Another")
    assert Tender.objects.count() == 2


@pytest.mark.parametrize("route", ["tender_delete", "admin:offers_tender_delete"])
def test_a_tender_goes_with_its_documents_unless_it_has_a_version(
    client, make_tender, route, django_capture_on_commit_callbacks
):
    issued, tender = make_tender(one_item("5")), make_tender(one_item("5", "6"))
    ReportVersion.objects.create(tender=issued, number=1, issued_at=timezone.now())
    assert client.post(reverse(route, args=[issued.pk]), {"post": "yes"}).status_code in (302, 403)
    files.store(tender=tender, name="bid.pdf", chunks=[b"%PDF"])
    with django_capture_on_commit_callbacks(execute=True):
        assert OpenForm(client, reverse(route, args=[tender.pk])).send()
    assert list(Tender.objects.all()) == [issued]
    assert not files.folder_of(tender).exists()
    assert {entry.tender for entry in HistoryEntry.objects.all()} == {issued}
    assert [supplier.name for supplier in Supplier.objects.all()] == ["Supplier A"]


def test_a_tender_that_changed_meanwhile_is_not_deleted_unseen(client, make_tender, officer):
    tender = make_tender({})
    Tender.objects.update(changed_at=timezone.now().replace(year=2020))
    form = OpenForm(client, reverse("tender_delete", args=[tender.pk]))
    save_settings(tender=tender, user=officer, values={"notes": "Still needed"})
    assert not form.send()
    assert "Someone else" in text_of(form.response)


def test_a_per_cent_sign_is_taken_only_where_it_is_the_unit(make_tender):
    assert Tender._meta.get_field("vat_rate").formfield().clean("12 %") == 12
    with pytest.raises(ValidationError):
        Tender._meta.get_field("estimated_value").formfield().clean("12 %")
    form = modelform_factory(Criterion, fields=["unit", "at_least"])
    row = Criterion(tender=make_tender({}))
    assert form({"unit": "%", "at_least": "99.5 %"}, instance=row).is_valid()
    assert row.at_least == Decimal("99.5")
    assert "at_least" in form({"unit": "h", "at_least": "99 %"}, instance=row).errors


@pytest.mark.parametrize("typed", ["Kč/hod", "CZK / hod", "za hod", "hod"])
def test_a_rates_unit_is_kept_without_the_currency(start, typed):
    assert start(compared="rate", price_unit=typed).price_unit == "hod"
