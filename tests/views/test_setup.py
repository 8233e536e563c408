import json
from dataclasses import replace
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import translation

from offers.evaluation.law import small_scale_limit
from offers.models.people import Authority, User
from offers.models.tenders import Tender
from offers.services import setup
from offers.services.reading import evaluation_of
from offers.services.statutes import vat_rates
from tests.factories import bid, fire_brigade, one_item, tender_from, text_of
from tests.forms import OpenForm


def newest():
    return evaluation_of(Tender.objects.latest("pk")).tender


def upload(data):
    return SimpleUploadedFile("tender.json", json.dumps(data).encode())


def answered(client):
    form = OpenForm(client, reverse("tender_new"))
    form.values |= {"subject": "services", "kind": "open", "compared": "items"}
    return form


@pytest.fixture
def start(client):
    return lambda: answered(client)


@pytest.fixture
def first_start(db, client_for):
    return answered(client_for(User.objects.create_superuser("admin")))


@pytest.mark.parametrize("way", setup.TEMPLATES)
def test_a_template_brings_requirements_and_is_the_same_in_both_languages(start, way):
    assert start().send(way=way, title="New")
    assert newest().requirements
    figures = []
    for language in ("cs", "en"):
        with translation.override(language):
            template = setup.template(way)
        items = [(item.code, item.quantity, item.per) for item in template.items]
        figures.append(
            (items, [replace(row, name="") for row in template.call_sample], template.months)
        )
    assert figures[0] == figures[1]


def test_vat_follows_the_date_and_the_authority(start, authority):
    assert start().send(way="blank", title="Old", started_on="2012-02-01")
    assert (newest().vat_rate, newest().compare) == (20, "net")
    Authority.objects.update(vat_payer=False)
    assert start().send(way="voice", title="New", started_on="2013-01-01")
    assert (newest().vat_rate, newest().compare) == (21, "gross")


def test_a_new_tender_takes_its_procedure_and_deadline(start):
    form = start()
    assert not form.send(
        title="New", kind="open", started_on="2026-03-02", deadline="2026-03-01T10:00"
    )
    assert "The deadline cannot be before the start" in text_of(form.response)
    assert not form.send(deadline="9999-12-31T23:59")
    assert form.send(deadline="2026-03-31T10:00")
    procedure = newest().procedure
    assert (procedure.kind, procedure.deadline.isoformat()) == ("open", "2026-03-31T10:00:00+02:00")


def test_a_superuser_on_an_empty_database_is_asked_for_the_authority(first_start):
    assert not first_start.send(way="voice", title="Lines")
    assert "Name of the authority: This field is required." in text_of(first_start.response)
    assert not first_start.send(authority_name="Fictional Town", authority_ico="1236")
    assert first_start.send(authority_vat_payer="no")
    assert newest().compare == "gross"
    assert User.objects.get().authority.ico == newest().authority.ico == "00001236"


def test_the_first_authority_can_come_from_the_file(first_start):
    assert first_start.send(way="file", file=upload(fire_brigade()))
    assert newest().authority.name.startswith("Hasičský")


def test_an_ordinary_user_cannot_pick_an_authority(make_user, client_for, authority):
    client = client_for(make_user("loose", authority=None))
    data = {"way": "blank", "title": "X", "authority": authority.pk}
    assert client.post(reverse("tender_new"), data).status_code == 400
    assert not Tender.objects.exists()


def test_a_copy_has_the_terms_but_no_bids_or_decisions(start, make_tender):
    source = one_item(
        "5",
        "5",
        vat_rate="20",
        procedure={"kind": "open", "started_on": "2012-02-01", "deadline": "2012-03-01T10:00"},
        criteria=[{"code": "price", "weight": "100", "method": "lowest_ratio"}],
        committee=[{"name": "Fictional Member"}],
        tie_decisions=[{"selected": "A", "among": ["A", "B"], "reason": "Drawn"}],
    )
    row = make_tender(source)
    assert start().send(way="copy", source=row.pk, title="Again", started_on="2026-01-05")
    copy, original = newest(), evaluation_of(row).tender
    assert (copy.items, copy.criteria) == (original.items, original.criteria)
    assert not (copy.bids or copy.committee or copy.tie_decisions or copy.procedure.deadline)
    assert (copy.vat_rate, copy.procedure.kind) == (21, "open")


def test_a_tender_that_the_user_cannot_see_is_not_copied(tender, make_user, client_for):
    form = OpenForm(client_for(make_user("colleague")), reverse("tender_new"))
    assert not form.send(way="copy", source=tender.pk, title="Mine")
    assert tender.title not in text_of(form.response)


def test_the_downloaded_file_starts_the_same_tender(client, tender, start):
    content = b"".join(client.get(reverse("tender_file", args=[tender.pk])).streaming_content)
    assert start().send(way="file", file=SimpleUploadedFile("t.json", content))
    assert Tender.objects.count() == 2
    assert newest() == evaluation_of(tender).tender


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"title": "X", "vat_rat": 5}', "vat_rat: This key is unknown."),
        (b"PK\x03\x04", "JSON"),
        (b"", "empty"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(start, content, cause):
    form = start()
    assert not form.send(way="file", file=SimpleUploadedFile("t.json", content))
    assert cause in text_of(form.response)
    assert not Tender.objects.exists()


def settings_form(client, tender):
    return OpenForm(client, reverse("setup_edit", args=[tender.pk]))


def test_an_empty_vat_rate_follows_the_start(client, tender):
    assert settings_form(client, tender).send(started_on="2026-01-05", vat_rate="", months="36")
    assert (newest().vat_rate, newest().months, newest().compare) == (21, 36, "gross")


def test_the_deadline_cannot_precede_the_start(client, tender):
    form = settings_form(client, tender)
    assert not form.send(started_on="2026-01-05", deadline="2026-01-04T23:59")
    assert form.send(deadline="2026-01-05T00:00")


def test_the_second_editor_of_the_settings_is_shown_the_conflict(client, tender):
    first, second = settings_form(client, tender), settings_form(client, tender)
    assert first.send(kind="open")
    assert not second.send(months="12")
    assert "to “Open procedure”" in text_of(second.response)
    assert second.send()
    assert (newest().procedure.kind, newest().months) == ("open", 12)


def test_the_currency_stays_while_an_exchange_rate_depends_on_it(client, make_tender):
    euros = bid("A", {"X": "1"}, currency="EUR", exchange_rate="25")
    assert not settings_form(client, make_tender(one_item() | {"bids": [euros]})).send(
        currency="USD"
    )
    assert newest().currency == "CZK"


def test_only_its_own_officer_corrects_the_authority(client, tender, make_user, client_for):
    url = reverse("setup_authority", args=[tender.pk])
    guest = make_user("guest", tender, "officer", authority=Authority.objects.create(name="Other"))
    assert client_for(guest).post(url, {"name": "Taken"}).status_code == 403
    assert OpenForm(client, url).send(address="Hlavní 1")
    assert (newest().authority.name, newest().authority.address) == ("Fictional Town", "Hlavní 1")


def test_dated_figures_change_on_their_day():
    assert vat_rates(date(2009, 12, 31)) == ()
    assert vat_rates(date(2023, 12, 31)) == (21, 15, 10)
    assert vat_rates(date(2024, 1, 1)) == (21, 12)
    assert small_scale_limit("services", date(2025, 4, 2)) == 2_000_000
    assert small_scale_limit("works", date(2025, 4, 3)) == 9_000_000


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"estimated_value": "3000000", "vat_rate": "12"}, None),
        ({"estimated_value": "3000000.01"}, "limit for a small-scale contract"),
        ({"vat_rate": "15"}, "The standard rate then is 21"),
        (one_item(period="month"), "Only a month is evaluated"),
    ],
)
def test_warnings_about_the_settings(data, words):
    procedure = {"kind": "small_scale", "started_on": "2025-04-03"}
    found = list(setup.setup_warnings(tender_from(data | {"procedure": procedure})))
    assert [words in warning for warning in found] == ([True] if words else [])
