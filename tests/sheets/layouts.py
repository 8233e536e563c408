"""Made-up price sheets in the layouts of Czech estimating programs and of officers' own files.

Each has the same two items.
"""

from tests.sheets.books import HEADER

EXPECTED = [("Výkop rýhy", "2.25", "400"), ("Kabel sdělovací", "120.5", "31.2")]
DIG, CABLE = ["Výkop rýhy", "m3", 2.25], ["Kabel sdělovací", "m", 120.5]
_ = None


def split(text):
    return [label or None for label in text.split("|")]


def simple(header, *tails, heads=((), ())):
    """A header, and the two items with their own cells before and after."""
    rows = [
        [*head, *item, *tail] for head, item, tail in zip(heads, (DIG, CABLE), tails, strict=True)
    ]
    return [*(split(line) for line in header.split("\n")), *rows]


LAYOUTS = {
    "kros": {
        "Rekapitulace stavby": [
            ["REKAPITULACE STAVBY"],
            ["Cena bez DPH", _, _, 4659.6],
            split("Kód|Popis|Cena bez DPH [CZK]|Cena s DPH [CZK]|Typ"),
            ["01", "Přípojka", 4659.6, 5638.12, "STA"],
        ],
        "01 - Přípojka": [
            [_, _, "KRYCÍ LIST SOUPISU PRACÍ"],
            split("||||Základ daně|Sazba daně|Výše daně"),
            *[[]] * 90,
            split("|Kód dílu - Popis|||||Cena celkem [CZK]"),
            [_, "1 - Zemní práce", _, _, _, _, 900],
            *[[]] * 20,
            split(
                "PČ|Typ|Kód|Popis|MJ|Množství|J.cena [CZK]|Cena celkem [CZK]|Cenová soustava|DPH"
                "|J. Nh [h]|Nh celkem [h]|J. hmotnost [t]|Hmotnost celkem [t]|J. suť [t]"
            ),
            ["Náklady soupisu celkem", _, _, _, _, _, _, 4659.6],
            [_, "D", "HSV", "Práce a dodávky HSV", _, _, _, 4659.6],
            [_, "D", "1", "Zemní práce", _, _, _, 900],
            [1, "K", "0141", *DIG, 400, 900, "CS ÚRS", "základní", 1.2, 2.7, 0, 0, 0],
            [_, "PP", _, "Výkop rýhy do 800 mm"],
            [_, "Online PSC", _, "https://example.org/0141"],
            [_, "VV", _, "0,5*0,5*9", "m3", 2.25],
            [_, "VV", _, "Součet", _, 2.25],
            [_, "P", _, "Poznámka k položce: ručně"],
            [2, "M", "0141", *CABLE, 31.2, 3759.6, _, "základní"],
        ],
        "Seznam figur": [split("Kód|Popis|MJ|Výměra"), ["f1", "Plocha", "m2", 12]],
        "Pokyny pro vyplnění": [
            split("Název|Povinný|Popis|Typ|Max. počet"),
            ["Stavba", "A", "Název stavby", "String", 120],
        ],
    },
    "kros with supply and installation": simple(
        "PČ|Typ|Kód|Popis|MJ|Množství|J. materiál [CZK]|J. montáž [CZK]|Cena celkem [CZK]"
        "|J.cena [CZK]|Materiál celkem [CZK]|Montáž celkem [CZK]",
        [_, 400, 900, "=G2+H2", 0, 900],
        [21.1, 10.1, 3759.6, "=G3+H3", 2542.55, 1217.05],
        heads=([1, "K", "1"], [2, "M", "2"]),
    ),
    "rts": [
        ["Položkový soupis prací a dodávek"],
        ["S:", "2026", "Přípojka"],
        split(
            "P.č.|Číslo položky|Název položky|MJ|Množství|Cena / MJ|Celkem|Dodávka|Dodávka celk."
            "|Montáž|Montáž celk.|DPH|Cena s DPH|Hmotnost / MJ|Ceník|Cen. soustava / platnost"
        ),
        ["Díl:", "1", "Zemní práce", _, _, _, 900],
        [1, "0141", *DIG, 400, 900, 0, 0, 400, 900, 21, 1089, 0, "800-1", "RTS"],
        [_, _, "Včetně přehození výkopku"],
        [_, _, "0,5*0,5*9", _, 2.25],
        [_, "Celkem za", "1 Zemní práce", _, _, _, 900],
        ["Díl:", "M22", "Montáž sdělovací techniky", _, _, _, 3759.6],
        [2, _, *CABLE, 31.2, 3759.6, 0, 0, 0, 0, 21, 4549.12],
        [_, _, "Mezisoučet", _, 120.5],
        [_, "Celkem", _, _, _, _, 4659.6],
        ["Poznámky uchazeče k zadání"],
    ],
    "aspe": [
        ["ASPE10", "Firma:"],
        split("Typ|Poř. číslo|Kód položky|Varianta|Název položky|MJ|Množství|Jednotková cena|"),
        split("|||||||Jednotková|Celkem"),
        [str(n) for n in range(9)],
        ["SD", _, "1", _, "Zemní práce", _, _, _, 900],
        ["P", 1, "0141", "a", *DIG, 400, 900],
        ["PP", _, _, _, "Ruční výkop"],
        ["VV", _, _, _, "0,5*0,5*9 = 2,250 [A]"],
        ["TS", _, _, _, "položka zahrnuje odvoz"],
        ["P", 2, "0141", "b", *CABLE, 31.2, 3759.6],
    ],
    "three header rows": simple(
        "Název|Měrná|Počet|Cena v Kč|||\npoložky|jednotka|jednotek|s DPH||bez DPH|\n"
        "|||za MJ|celkem|za MJ|celkem",
        [484, 1089, 400, 900],
        [37.75, 4549.12, 31.2, 3759.6],
    ),
    "groups above the header": simple(
        "|||Dodávka||Montáž|\nPopis|MJ|Množství|jedn. cena|celkem|jedn. cena|celkem",
        [100, 225, 300, 675],
        [31.2, 3759.6, _, _],
    ),
    "parts under a unit price": simple(
        "Popis|MJ|Množství|Jednotková cena||Cena celkem\n|||dodávka|montáž|",
        [100, 300, 900],
        [30, 1.2, 3759.6],
    ),
    "VAT first": simple(
        "Položka|Jednotka|Předpokládaný počet za 24 měsíců|Cena za 1 MJ vč. 21 % DPH|Sazba DPH (%)"
        "|Cena za 1 MJ bez DPH|Cena za předpokládané množství bez DPH",
        [484, 21, 400, 900],
        [37.75, 0.21, 31.2, 3759.6],
    ),
    "a cap and an estimate": simple(
        "Předmět plnění|M.J.|Počet MJ|Maximální jednotková cena|Předpokládaná cena za MJ"
        "|Nabídková cena za MJ (Kč bez DPH)|Název nabízeného výrobku",
        [500, 450, 400, "X"],
        [40, 35, 31.2, "Y"],
    ),
    "bare prices": simple("Služba|Jedn.|Počet|Cena|Cena", [400, 900], [31.2, 3759.6]),
    "unknown name": simple("Co se kupuje|MJ|Množství|Kč/MJ", [400], [31.2]),
    "english bill": simple(
        "Item|Description|Unit|Qty|Rate|Amount",
        [400, 900],
        [31.2, 3759.6],
        heads=(["1.1"], ["1.2"]),
    ),
    "english with VAT": simple(
        "Item|UoM|Quantity|Unit price incl. VAT|Unit price excl. VAT|Line total",
        [484, 400, 900],
        [37.75, 31.2, 3759.6],
    ),
    "no units": [
        split("Název|Počet kusů|Cena za kus|Cena celkem"),
        ["Výkop rýhy", 2.25, 400, 900],
        ["Kabel sdělovací", 120.5, 31.2, 3759.6],
        ["Celkem", 122.75, _, 4659.6],
        ["DPH 21 %", _, _, 978.52],
        ["V Praze dne", "podpis"],
    ],
    "repeated and shifted headers": [
        ["Zemní práce"],
        HEADER,
        ["A", *DIG, 400, 900],
        [_, "Zemní práce celkem", _, _, _, 900],
        [],
        ["Kabely"],
        split("Název|MJ|Množství|Cena/MJ|Celkem"),
        [*CABLE, 31.2, 3759.6],
        ["DPH", "%", 21, _, 978.52],
        ["Rekapitulace"],
        ["Zemní práce", _, _, 900],
        ["Kabely", _, _, 3759.6],
    ],
    "a hidden template": {
        "Vzor": [HEADER, ["X", "Vzorová položka", "ks", 1, 1, 1]],
        "A": [HEADER, ["A", *DIG, 400, "=D2*E2"]],
        "B": [HEADER, ["A", *CABLE, 31.2, "=D2*E2"]],
    },
}
HIDDEN = {
    "kros with supply and installation": {"hidden_columns": "JKL"},
    "rts": {"hidden_columns": "HIJKLM"},
    "a hidden template": {"hidden_sheets": ["Vzor"]},
}
