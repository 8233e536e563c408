"""What a process keeps of a tender is always what a whole new reading gives."""

import json
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

import pytest
from django.db import connection

from offers.base import jsonfile
from offers.base.errors import InputError
from offers.evaluation.evaluate import evaluate
from offers.evaluation.resultfile import result_json
from offers.evaluation.tenderfile import write_tender
from offers.models.bids import Bid, UnitPrice
from offers.models.tenders import Tender
from offers.services import limits, reading, transfer
from offers.services.editing import editing
from offers.services.prices import Figures, save_figures
from offers.services.reading import evaluation_of, facts_with_one_bid, read_checked
from offers.services.trail import Trail
from tests.factories import large


def reprice(tender, user, code, price, item="i0"):
    row = Bid.objects.get(lot__tender=tender, code=code)
    save_figures(tender=tender, user=user, bid=row, figures=Figures({item: Decimal(price)}))


@pytest.fixture
def tender(make_tender, officer):
    """After its first save, which measures it."""
    tender = make_tender(large(5, 3))
    reprice(tender, officer, "b0", 1)
    evaluation_of(tender)
    return tender


def calls_of(monkeypatch, module, name):
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args: calls.append(args) or function(*args))
    return calls


@pytest.mark.slow
def test_any_run_of_saves_gives_what_a_whole_reading_does(make_tender, officer):
    data = json.loads((Path(__file__).parent / "every_key.json").read_text(encoding="utf-8"))
    data.pop("format", None)
    tender, chance, quick = make_tender(data), random.Random(18), 0
    bids = list(Bid.objects.filter(lot__items__isnull=False).distinct().order_by("pk"))
    for turn in range(40):
        bid, figures = chance.choice(bids), Figures()
        for item in chance.choices(list(bid.lot.items.all()), k=2):
            amount = chance.choice([None, Decimal(0), Decimal(turn), Decimal(f"-{turn}.50")])
            chance.choice([figures.prices, figures.rows])[item.code] = amount
        if turn % 17 == 16:
            figures.month["gross"] = Decimal(turn)
        reason = chance.choice(["", "A slip"])
        save_figures(tender=tender, user=officer, bid=bid, figures=figures, reason=reason)
        row = Tender.objects.get(pk=tender.pk)
        quick += bool(Trail.of(row).steps)
        if chance.random() < 0.5:
            whole, other = read_checked(row), chance.choice(bids).code
            assert facts_with_one_bid(row, other).bids == tuple(
                each for each in whole.bids if each.id == other
            )
            assert write_tender(evaluation_of(row).tender) == write_tender(whole)
            assert result_json(evaluation_of(row)) == result_json(evaluate(whole))
    assert quick > 25


def test_a_saved_price_reads_and_evaluates_nothing_else(tender, officer, monkeypatch):
    read, evaluated = (
        calls_of(monkeypatch, transfer, "read"),
        calls_of(monkeypatch, limits, "evaluate"),
    )
    reprice(tender, officer, "b1", 2)
    reprice(tender, officer, "b2", 3)
    facts = evaluation_of(Tender.objects.get()).tender
    assert [bid.prices["i0"] for bid in facts.bids] == [1, 2, 3]
    assert not read
    with editing(tender, officer) as writer:
        writer.change(Bid.objects.get(code="b0"), notes="Far from a limit")
    assert (len(read), evaluated) == (1, [])


def test_a_price_near_a_limit_is_checked_in_full(make_tender, officer, monkeypatch):
    data = large(40, 3)
    data["bids"][2]["prices"] = {f"i{n}": "9000" for n in range(1, 40)}
    tender = make_tender(data)
    commas = jsonfile.render(result_json(evaluation_of(tender))).count(",")
    monkeypatch.setattr(jsonfile, "MAX_VALUES", commas + 300)
    reprice(tender, officer, "b0", 101)
    with pytest.raises(InputError, match=r"result\.json"):
        reprice(tender, officer, "b2", 9000)


@pytest.mark.parametrize("general", [False, True])
def test_a_save_during_a_reading_is_not_mixed_into_it(tender, officer, monkeypatch, general):
    row, read = Tender.objects.get(), transfer.bids.read

    def overtaken(*args):
        monkeypatch.undo()
        found = read(*args)
        reprice(tender, officer, "b1", 2)
        if general:
            with editing(tender, officer) as writer:
                writer.change(UnitPrice.objects.get(bid__code="b2", item__code="i0"), price=3)
        return found

    reading._kept.clear()
    monkeypatch.setattr(transfer.bids, "read", overtaken)
    assert evaluation_of(row).tender == read_checked(tender)
    assert row.revision == tender.revision


@pytest.mark.django_db(transaction=True)
def test_requests_at_one_moment_share_one_reading_and_evaluation(make_tender, monkeypatch):
    rows, together = [make_tender(large(300, 3))], threading.Barrier(6, timeout=30)
    rows += [Tender.objects.get() for _ in range(5)]
    reading._kept.clear()
    read, evaluated = (
        calls_of(monkeypatch, transfer, "read"),
        calls_of(monkeypatch, reading, "evaluate"),
    )

    def ask(row):
        together.wait()
        try:
            return id(evaluation_of(row))
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(ask, rows))) == 1
    assert (len(read), len(evaluated)) == (1, 1)
