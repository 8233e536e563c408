"""Every search box ignores case and accents."""

import unicodedata

import pytest
from django.urls import reverse

from offers.admin import site
from offers.models.people import Authority, User
from offers.models.search import containing, contains
from offers.models.tenders import Item
from offers.services import history
from offers.services.editing import editing

CZECH = "Příliš žluťoučký kůň úpěl ďábelské ódy"
NAMES = ["Úklid", "uklid", unicodedata.normalize("NFD", "ÚKLID"), "Okna", CZECH, "Łódź", "Ремонт"]
NAMES += ["sleva 5\xa0%", "a_b", "a.b", "a\\b", "(a|b)*[c]", "axb"]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        *[(text, NAMES[:3]) for text in [*NAMES[:3], "KLÍ"]],
        ("prilis zlutoucky  kun upel dabelske ody", [CZECH]),
        (CZECH.upper(), [CZECH]),
        ("lodz", ["Łódź"]),
        ("РЕМОНТ", ["Ремонт"]),
        ("5 %", ["sleva 5\xa0%"]),
        ("%", ["sleva 5\xa0%"]),
        *[(text, [text]) for text in NAMES[8:]],
        ("a\0b", []),
        ("á" * 5000, []),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_the_database_and_python_find_the_same(db, text, found):
    Authority.objects.bulk_create(Authority(name=name) for name in NAMES)
    rows = Authority.objects.filter(containing(text, "name")).order_by("pk")
    assert [row.name for row in rows] == [name for name in NAMES if contains(name, text)] == found


def test_every_page_with_a_search_box_uses_it(tender, officer, client):
    User.objects.update(is_superuser=True, last_name="Čermáková")
    item = Item.objects.first()
    with editing(tender, officer) as writer:
        writer.change(writer.tender, title="Úklid školy")
        writer.change(item, name="Žebřík")
        writer.note("Šetření skončilo.")

    def page(address, text):
        return client.get(address, {"q": text}).context

    assert len(page("/", "uklid skoly")["table"].rows) == 1
    assert len(page("/users/", "CERMAKOVA")["table"].rows) == 1
    assert "Žebřík" in client.get(f"/tenders/{tender.pk}/items/", {"q": "zebrik"}).text
    assert history.matching(tender, words="zebrik").count() == 1
    assert history.matching(tender, words="setreni").count() == 1
    assert list(page(reverse("admin:offers_tender_changelist"), "uklid")["cl"].queryset) == [tender]
    lookup = {"app_label": "offers", "model_name": "lot", "field_name": "tender", "term": "SKOLY"}
    assert len(client.get(reverse("admin:autocomplete"), lookup).json()["results"]) == 1


def test_every_list_of_the_admin_can_search_this_way(db, rf):
    for model, admin in site._registry.items():
        rows, _duplicates = admin.get_search_results(rf.get("/"), model.objects.all(), "u")
        assert not admin.search_fields or "Ú" in str(rows.query), model
        assert not rows.exists()
