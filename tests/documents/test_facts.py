import random

import pytest

from offers.documents.combining import propose
from tests.documents import wordings
from tests.documents.wordings import LETTER, reading_of

MISSED = {"forms": 0, "letters": 1, "others": 2, "latest": 6, "traps": 0}
FILES = [wordings.FOLDER / f"{name}.txt" for name in MISSED]


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_no_fact_is_wrong_and_nearly_all_are_found(file):
    outcomes = list(wordings.outcomes(file))
    assert [what for outcome, what in outcomes if outcome.startswith("wrong")] == []
    assert [what for outcome, what in outcomes if outcome == "missed"][MISSED[file.stem] :] == []


def test_a_value_is_boxed_without_its_label():
    line = "Nabídková cena bez DPH: 1 250 Kč a nic víc"
    net = propose([reading_of(f"#Krycí list\n{line}")]).net
    edges = [40 + LETTER * line.index(text) for text in ("1 250", " a nic")]
    assert [net.place.box.left, net.place.box.right] == pytest.approx(edges, abs=0.1)
    assert (net.place.page, net.place.text, net.doubt) == (1, line, "")


def test_a_company_that_is_not_called_the_supplier_has_a_doubt():
    text = "Fikce s.r.o., IČ 33333335\nTeplo Ukázkov a.s., IČ 99999994\n#Cenová nabídka"
    assert propose([reading_of(text)]).ico is None
    ico = propose([reading_of(text, buyer=wordings.BUYER)]).ico
    assert (ico.value, bool(ico.doubt)) == ("33333335", True)


def test_a_cover_whose_vat_does_not_add_up_is_kept_as_written_with_a_doubt():
    text = "#Krycí list\nNabídková cena bez DPH   1 000 Kč\nDPH   210 Kč\n"
    proposal = propose([reading_of(text + "Nabídková cena s DPH   1 120,50 Kč")])
    assert (str(proposal.net.value), str(proposal.gross.value)) == ("1000", "1120.50")
    assert proposal.gross.doubt


def test_cells_that_wrap_are_read_whole():
    text = """#Krycí list
Obchodní firma nebo název      Vzduchotechnika a klimatizace
účastníka řízení               Smyšlená s.r.o.
IČO účastníka                  33333335
Celková nabídková cena za      850 000,00
provedení díla v Kč bez
DPH
Celková nabídková cena za      1 028 500,00
provedení díla s DPH"""
    proposal = propose([reading_of(text)])
    assert proposal.name.value == "Vzduchotechnika a klimatizace Smyšlená s.r.o."
    assert (proposal.net.value, proposal.gross.value) == (850_000, 1_028_500)


def test_an_affidavit_says_what_it_is_about():
    bodies = ["nebyl odsouzen", "ani jeho poddodavatel nepodléhá sankcím", "nemá poddodavatele"]
    readings = [reading_of(f"#Čestné prohlášení\nDodavatel {body}.") for body in bodies]
    topics = [each.documents[0].topics for each in readings]
    assert topics == [("eligibility",), ("sanctions",), ("subcontractors",)]


def test_shuffled_lines_never_fail_or_give_a_place_outside_the_file():
    chance = random.Random(1)
    lines = [x for file in FILES for *_, text in wordings.documents(file) for x in text.split("\n")]
    for _ in range(60):
        text = "\n".join(chance.choices(lines, k=chance.randint(1, 30)))
        page = chance.choice([wordings.printed_page, wordings.flowing_page])
        proposal = propose([reading_of(text, page=page)])
        for found in filter(None, (proposal.name, proposal.ico, proposal.net, proposal.gross)):
            assert found.place.text.split()[-1][:3] in text.replace(" ", "")
