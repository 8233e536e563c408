"""Made-up budgets of several pages, laid out for print as Czech estimating programs do it."""

import random
import textwrap
from decimal import ROUND_HALF_UP, Decimal

import xlsxwriter

WORKS = [
    ("Sejmutí ornice tl do 200 mm strojně", "m2"),
    (
        "Hloubení rýh nezapažených š do 800 mm v hornině třídy těžitelnosti I skupiny 3 objem do "
        "100 m3 strojně",
        "m3",
    ),
    ("Poplatek za uložení zeminy a kamení na recyklační skládce kód odpadu 17 05 04", "t"),
    ("Koleno kanalizační 45° DN 160", "kus"),
    (
        "Osazení silničního obrubníku betonového stojatého s boční opěrou do lože z betonu "
        "prostého C 20/25 XF3 se zatřením spár cementovou maltou",
        "m",
    ),
    ("Podklad ze štěrkodrtě ŠD plochy přes 100 m2 tl 150 mm", "m2"),
    ("Zařízení staveniště", "soubor"),
    ("Potrubí z trub PVC hrdlových SN 8 včetně tvarovek a těsnění v otevřeném výkopu DN 200", "m"),
]
SECTIONS = ["Zemní práce", "Komunikace pozemní", "Trubní vedení"]
HEADERS = {
    "kros": "PČ|Typ|Kód|Popis|MJ|Množství|J.cena [CZK]|Cena celkem [CZK]|Cenová soustava",
    "rts": "P.č.|Číslo položky|Název položky|MJ|Množství|Cena / MJ|Celkem|Ceník|Cen. soustava",
    "aspe": "Poř. číslo|Kód položky|Varianta|Název položky|MJ|Množství|Cena|",
}
WIDTHS = {
    "kros": [4, 4, 13, 50, 7, 12, 14, 20, 18],
    "rts": [4, 13, 44, 6, 11, 11, 13, 7, 11],
    "aspe": [7, 10, 8, 60, 8, 13, 13, 15],
}


def _sections(choose):
    sections = {}
    for title in SECTIONS:
        sections[title] = []
        for name, unit in choose.choices(WORKS, k=choose.randint(6, 14)):
            quantity = Decimal(choose.randint(1, 10 ** choose.randint(3, 7))).scaleb(-3)
            price = Decimal(choose.randint(100, 10 ** choose.randint(3, 6))).scaleb(-2)
            total = (quantity * price).quantize(Decimal("0.01"), ROUND_HALF_UP)
            sections[title].append((name, unit, quantity, price, total))
    return sections


class _Page:
    def __init__(self, book, title, widths, choose):
        self.book, self.widths, self.row = book, widths, 0
        self.sheet = book.add_worksheet(title)
        self.sheet.set_paper(9)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_footer("&LZpracováno smyšleným programem&RStrana &P z &N")
        if choose.random() < 0.5:
            self.sheet.set_landscape()
        self.valign = choose.choice(["top", "vcenter"])
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def add(self, cells, wrap=True, **style):
        lines = 1
        for column, cell in enumerate(cells):
            own = {"font_name": "Arial", "font_size": 9, "valign": self.valign, **style}
            if isinstance(cell, Decimal):
                own["num_format"] = "#,##0." + "0" * -cell.as_tuple().exponent
            elif isinstance(cell, str) and wrap:
                own["text_wrap"] = True
                lines = max(lines, len(textwrap.wrap(cell, int(self.widths[column] * 1.15))))
            self.sheet.write(self.row, column, cell, self.book.add_format(own))
        self.sheet.set_row(self.row, 11.5 * lines + 4)
        self.row += 1


def write_budget(path, program, seed):
    """Returns the items as (name, unit, quantity, price, total)."""
    choose = random.Random(seed)
    objects = {title: _sections(choose) for title in ("SO 01 - Chodník", "SO 02 - Přípojka")}
    items = {title: [i for each in own.values() for i in each] for title, own in objects.items()}
    box = choose.choice([{"border": 1}, {"border": 1}, {"top": 1, "bottom": 1}, {}])
    with xlsxwriter.Workbook(path) as book:
        cover = _Page(book, "Rekapitulace", [10, 45, 20, 20], choose)
        cover.add(["REKAPITULACE STAVBY"], wrap=False, font_size=12)
        cover.add([None, "Cena bez DPH", sum(_sum(each) for each in items.values())])
        cover.add(["Kód", "Popis", "Cena bez DPH [CZK]", "Cena s DPH [CZK]"])
        for title, own in items.items():
            cover.add([*title.split(" - "), _sum(own), round(_sum(own) * Decimal("1.21"), 2)])
        for title, sections in objects.items():
            page = _Page(book, title, WIDTHS[program], choose)
            _write_object(page, program, title, sections, box, choose)
    return [item for own in items.values() for item in own]


def _sum(items):
    return sum(item[-1] for item in items)


def _write_object(page, program, title, sections, box, choose):
    total = sum(map(_sum, sections.values()))
    if program == "kros":
        page.add(["KRYCÍ LIST SOUPISU PRACÍ"], wrap=False, font_size=12)
        page.add([None, None, "Cena bez DPH", *[None] * 4, total], wrap=False)
        page.add(["REKAPITULACE ČLENĚNÍ SOUPISU PRACÍ"], wrap=False, font_size=12)
        page.add(["Kód dílu - Popis", *[None] * 6, "Cena celkem [CZK]"], wrap=False)
        for n, (name, items) in enumerate(sections.items(), 1):
            page.add([None, f"{n} - {name}", *[None] * 5, _sum(items)], wrap=False)
        page.sheet.set_h_pagebreaks([page.row])
    top = page.row
    page.add(["Soupis prací"], wrap=False, font_size=12)
    page.add(["Objekt:", None, title], wrap=False)
    page.add(HEADERS[program].split("|"), align=choose.choice(["center", "left"]), **box)
    if program == "aspe":
        page.add([*[None] * 6, "Jednotková", "Celkem"], align="center", **box)
        page.add([str(n) for n in range(1, 9)], align="center", **box)
    if choose.random() < 0.7:
        page.sheet.repeat_rows(choose.choice([top, top + 2]), page.row - 1)
    if program == "kros":
        page.add(["Náklady soupisu celkem", *[None] * 6, total], wrap=False, bold=True)
    number = 0
    for n, (name, items) in enumerate(sections.items(), 1):
        heading = {
            "kros": [None, "D", str(n), name, None, None, None],
            "rts": ["Díl:", str(n), name, None, None, None],
            "aspe": [None, str(n), None, name, None, None, None],
        }[program]
        page.add([*heading, _sum(items)], bold=True)
        for item in items:
            number += 1
            _write_item(page, program, number, item, box, choose)
    if program != "kros":
        page.add([None, "Celkem", *[None] * (len(heading) - 2), total], bold=True)


def _write_item(page, program, number, item, box, choose):
    code, quantity = str(choose.randint(10**8, 10**9 - 1)), item[2]
    cells = {
        "kros": [number, "K", code, *item, "CS ÚRS 2026 01"],
        "rts": [number, f"{code}R00", *item, "800-1", "RTS 26/I"],
        "aspe": [number, code[:6], None, *item],
    }[program]
    page.add(cells, **box)
    small = {"font_size": 7 if program == "kros" else choose.choice([8, 9]) if box else 8}
    working = f'"úsek {number}" 2*{quantity / 2}'.replace(".", ",")
    for _line in range(choose.choice([0, 1, 1, 3])):
        if program == "kros":
            page.add([None, "PP", None, f"{item[0]}, včetně všech pomocných prací"], **small)
            page.add([None, "VV", None, working, None, quantity], **small)
        elif program == "rts":
            page.add([None, None, "Včetně přesunu hmot do 50 m."], **small)
            page.add([None, None, working, None, quantity], **small)
        else:
            page.add([None, None, None, f"{working}={quantity} [A]"], **box, **small)
            page.add([None, None, None, "položka zahrnuje: dodávku a dopravu"], **box, **small)
