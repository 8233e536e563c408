"""Lays a Layout's items out in sheets of cells."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

from xlsxwriter.utility import xl_col_to_name

from tests.sheets.generated_traits import OTHER_PRICES, Section, cents

ORDERS = {
    "quantity_before_unit": "name quantity unit price total",
    "quantity_first": "quantity unit name price total",
    "price_first": "name unit price quantity total",
}
PRICES = {
    "discount_column": ["list_price", "discount"],
    "discounted_price": ["list_price", "discount", "price"],
    "indexed_price": ["base_price", "index", "price"],
    "material_and_labour": ["material", "labour", "price"],
}
PAIRS = [("price", "total"), ("gross_price", "gross"), ("weight", "total_weight")]
STYLES = {"discount": "percent", "vat_rate": "percent"} | dict.fromkeys(
    [
        "price",
        "total",
        "vat",
        "gross",
        "gross_price",
        "list_price",
        "base_price",
        "material",
        "labour",
    ],
    "money",
)
WIDTHS = {"name": 46, "number": 7, "unit": 9, "note": 18, "empty": 2}
HIDDEN = ["flag", "cost", "total_cost"]


@dataclass
class Cell:
    value: object
    style: str = "plain"
    bold: bool = False
    formula: str = ""
    across: int = 1
    down: int = 1


@dataclass
class Sheet:
    name: str
    widths: dict
    hidden: list = field(default_factory=list)
    rows: list = field(default_factory=list)  # each is {column index: Cell}


def as_text(layout, value, style):
    """A number as it is typed in the layout's language."""
    thousands, decimal = layout.words["marks"]
    marks = str.maketrans({",": thousands, ".": decimal})
    if style == "percent":
        return f"{value * 100:.0f} %"
    if style != "money":
        return f"{Decimal(value).normalize():f}".translate(marks)
    text = f"{value:,.2f}".translate(marks)
    if layout.language == "cs" and layout.has("whole_prices"):
        text = text.replace(",00", ",-")
    if not layout.has("currency_in_cells"):
        return text
    if layout.language == "en" and len(layout.currency) == 1:
        return f"{'-' if value < 0 else ''}{layout.currency}{text.lstrip('-')}"
    return f"{text} {layout.currency}"


def sheets_of(layout):
    columns = _columns(layout)
    name = layout.word("sheet")
    if layout.has("split"):
        sheets = [
            Table(layout, f"{number:02} {section.name}", columns, [section]).sheet
            for number, section in enumerate(layout.sections, 1)
        ]
    else:
        sheets = [Table(layout, name, columns, layout.sections).sheet]
    if layout.has("copy"):
        shown = [role for role in columns if role not in (*HIDDEN, "code", "note", "maker")]
        sheets.append(Table(layout, layout.word("copy"), shown, layout.sections).sheet)
    if layout.has("unpriced_copy"):
        sections = [
            Section(section.name, [replace(item, price=None) for item in section.items])
            for section in layout.sections
        ]
        blank = Table(layout, layout.word("blank"), columns, sections, priced=False).sheet
        sheets.insert(layout.random.choice([0, len(sheets)]), blank)
    if layout.has("recap_sheet"):
        rows = [*_recap(layout, 1, 2), *_totals(layout, layout.stated_total, 1, 2)]
        recap = Sheet(layout.word("recap"), {0: 4, 1: 40, 2: 20}, rows=rows)
        sheets.insert(layout.random.choice([0, 0, len(sheets)]), recap)
    if layout.has("cover"):
        rows = [*_title(layout, 1, 2), *_totals(layout, layout.stated_total, 1, 2), {}]
        rows += _footer(layout, 1)
        sheets.insert(0, Sheet(layout.word("cover"), {0: 3, 1: 36, 2: 40}, rows=rows))
    if layout.has("terms_sheet"):
        lines = enumerate([*layout.words["description"].split("|"), layout.words["footer"][0]], 1)
        rows = [{0: Cell(n, "text"), 1: Cell(layout.spelt(line), "text")} for n, line in lines]
        sheets.append(Sheet(layout.word("terms"), {0: 4, 1: 70}, rows=rows))
    return sheets


def _columns(layout):
    def only(**traits):
        return [role for role, trait in traits.items() if layout.has(trait)]

    order = next((ORDERS[t] for t in ORDERS if layout.has(t)), "name unit quantity price total")
    order = order.split()
    if layout.has("any_order"):
        layout.random.shuffle(order)
    blocks = {
        "name": [*only(code="codes"), "name", *only(maker="makers")],
        "unit": [] if layout.has("unit_in_quantity") else ["unit"],
        "quantity": ["quantity"],
        "price": [*next((PRICES[t] for t in PRICES if layout.has(t)), ["price"])],
        "total": [] if layout.has("no_row_totals") else ["total"],
    }
    if layout.has("row_totals_only") and not layout.has("merged_header") and layout.chance(50):
        blocks["price"] = []
    blocks[layout.random.choice(["price", "total", "total"])] += only(vat_rate="vat_rate")
    blocks["total"] += only(vat="vat_amount")
    blocks[layout.random.choice(["price", "total"])] += only(gross_price="gross_price")
    blocks["total"] += only(gross="gross_total")
    weights = only(weight="weights", total_weight="weights")
    blocks[layout.random.choice(["quantity", "total", "total"])] += weights
    blocks[layout.random.choice(["name", "total"])] += only(lead_time="lead_times")
    blocks[layout.random.choice(["name", "total", "total"])] += only(note="notes")
    blocks[layout.random.choice(order[:-1])] += only(empty="empty_column")
    if layout.has("hidden_columns"):
        blocks[layout.random.choice(["quantity", "total", "total"])] += HIDDEN
    return [*only(number="row_numbers"), *(role for key in order for role in blocks[key])]


def _title(layout, label_at, value_at):
    rows = [
        {label_at: Cell(layout.word("title"), "title", True, across=value_at - label_at + 1)},
        {},
    ]
    for label, value in layout.words["facts"][: layout.random.randint(0, 5)]:
        label, value = layout.spelt(label), layout.spelt(value) if isinstance(value, str) else value
        if label_at == value_at:
            rows.append({label_at: Cell(f"{label} {value}", "text")})
        else:
            rows.append({label_at: Cell(label, "text"), value_at: Cell(value, "text")})
    return [*rows, {}]


def _footer(layout, at):
    return [{at: Cell(layout.spelt(line), "text")} for line in layout.words["footer"]]


def _amount(layout, value, formula=""):
    """A sum. In an unpriced form only a formula shows one."""
    if not value and not layout.has("formulas"):
        return Cell(None)
    return Cell(Decimal(value), "money", True, formula)


def _recap(layout, label_at, amount_at):
    rows = [
        {
            label_at: Cell(layout.word("recap"), "header", True),
            amount_at: Cell(layout.label("net_total"), "header", True),
        }
    ]
    for part in [*layout.sections, *filter(None, [layout.discount])]:
        rows.append({label_at: Cell(part.name), amount_at: _amount(layout, part.total)})
    return rows


def _totals(layout, net, label_at, amount_at):
    vat = cents(net * layout.vat_rate)
    lines = [("net", net), ("vat", vat), ("gross", net + vat)]
    return [
        {label_at: Cell(layout.word(key), "text", True), amount_at: _amount(layout, value)}
        for key, value in lines[: 3 if layout.has("total_with_vat") else 1]
    ]


class Table:
    """One sheet of items."""

    def __init__(self, layout, name, columns, sections, priced=True):
        self.layout = layout
        self.columns = columns
        self.priced = priced
        margin = int(layout.has("margin"))
        self.at = {role: index for index, role in enumerate(columns, margin)}
        widths = {0: 2} | {index: WIDTHS.get(role, 15) for role, index in self.at.items()}
        self.sheet = Sheet(name, widths, [self.at[role] for role in HIDDEN if role in self.at])
        self.rows = self.sheet.rows
        self.rows += [{}] * margin
        self.lines = []  # the figures of each item so far, by column
        self.terms = []  # the cells that the sheet's total adds up
        self.whole = priced and len(sections) == len(layout.sections)

        if layout.has("title"):
            self.rows += _title(layout, margin, self.at["name"])
        if layout.has("recap_above") and self.whole:
            self.rows += [*_recap(layout, self.at["name"], self.at["total"]), {}]
        self._header()
        top = self._add({}) if layout.has("total_above") else None
        for number, section in enumerate(sections, 1):
            self._section(number, section)
        if layout.discount and self.whole:
            self._add({})
            self._item(layout.discount, f"{len(sections) + 1}.1")
            self.terms.append(self._cell("total", len(self.rows)))
        self._total(top)
        if layout.has("footer"):
            self.rows += [{}, *_footer(layout, self.at["name"])]

    def _placed(self, cells):
        return {self.at[role]: cell for role, cell in cells.items() if role in self.at}

    def _add(self, cells):
        self.rows.append(self._placed(cells))
        return self.rows[-1]

    def _cell(self, role, row):
        return f"{xl_col_to_name(self.at.get(role, 0))}{row}"

    def _label(self, role):
        layout = self.layout
        if role == "empty":
            return ""
        if role == "price" and layout.has("discounted_price indexed_price"):
            role = "indexed" if layout.has("indexed_price") else "discounted"
        elif role in ("price", "total") and layout.has("gross_price gross_total net_labels"):
            role = f"net_{role}"
        label = layout.label(role)
        return label.upper() if layout.has("capital_header") else label

    def _header(self):
        layout = self.layout
        if layout.has("no_header"):
            return
        upper = {role: Cell(self._label(role), "header", True) for role in self.columns}
        lower = {}
        for role, cell in upper.items():
            first, _, rest = cell.value.partition(" ")
            if layout.has("wrapped_header") and rest:
                cell.value = f"{first}\n{rest}"
            elif layout.has("broken_header"):
                cell.value, lower[role] = first, replace(cell, value=rest)
            elif layout.has("merged_header"):
                cell.down = 2
        if layout.has("merged_header"):
            self._merge_pairs(upper, lower)
        self._add(upper)
        if layout.has("broken_header merged_header"):
            self._add(lower)
        if layout.has("column_numbers"):
            shown = [role for role in self.columns if role not in (*HIDDEN, "empty")]
            self._add({role: Cell(n, "header") for n, role in enumerate(shown, 1)})

    def _merge_pairs(self, upper, lower):
        """Puts one label over a figure for a unit and the total beside it."""
        labels = self.layout.words["labels"]
        for pair, label in zip(PAIRS, labels["upper"], strict=True):
            left, right = pair
            if self.at.get(left, -2) + 1 != self.at.get(right):
                continue
            if left == "price" and self.layout.has(OTHER_PRICES):
                continue
            upper[left] = Cell(self.layout.spelt(label), "header", True, across=2)
            del upper[right]
            for role, word in zip(pair, labels["lower"], strict=True):
                lower[role] = Cell(self.layout.spelt(word), "header", True)

    def _section(self, number, section):
        layout = self.layout
        if number > 1 and layout.has("blank_rows"):
            self._add({})
        if number > 1 and layout.has("repeated_header"):
            self._header()
        heading = None
        if layout.has("headings subtotals_below subtotals_above"):
            cells = {"name": Cell(section.name, bold=True)}
            if layout.habit("numbered headings", [True, False]):
                cells["number"] = Cell(str(number), bold=True)
            heading = self._add(cells)
        first_row, first_line = len(self.rows) + 1, len(self.lines)
        for position, item in enumerate(section.items, 1):
            self._item(item, f"{number}.{position}")
        cells = f"{self._cell('total', first_row)}:{self._cell('total', len(self.rows))}"
        sums = self._sums(self.lines[first_line:], f"=SUM({cells})")
        if layout.has("subtotals_above"):
            heading |= self._placed(sums)
            cells = self._cell("total", first_row - 1)
        elif layout.has("subtotals_below"):
            label = layout.word("subtotal").format(section.name)
            self._add({"name": Cell(label, bold=True)} | sums)
            cells = self._cell("total", len(self.rows))
        self.terms.append(cells)

    def _sums(self, lines, formula):
        sums = {
            role: _amount(self.layout, sum(line.get(role) or 0 for line in lines))
            for role in ("total", "vat", "gross")
        }
        sums["total"].formula = formula
        return sums

    def _item(self, item, outline):
        layout = self.layout
        values = self._values(item, outline)
        self.lines.append(values)
        cells = {role: Cell(values.get(role), STYLES.get(role, "plain")) for role in self.columns}
        for cell in cells.values():
            if cell.style == "percent" and cell.value is not None and layout.has("plain_percents"):
                cell.value, cell.style = cell.value * 100, "plain"
        if layout.has("formulas") and "total" in cells and not item.lump:
            self._multiply(cells)
        self._add(cells)
        if item is layout.discount:
            return
        if layout.has("descriptions") and layout.chance(45):
            text = layout.random.choice(layout.words["description"].split("|"))
            self._add({"name": Cell(layout.spelt(text), "remark")})
        if layout.has("measurements") and item.quantity > 20:
            parts = [as_text(layout, part, "plain") for part in (item.quantity - 12, 2, 6)]
            working = Cell("{}+{}*{}".format(*parts), "remark")
            self._add({"name": working, "quantity": Cell(item.quantity, "remark")})

    def _values(self, item, outline):
        layout = self.layout
        values = item.beside | {"name": item.name, "unit": item.unit, "quantity": item.quantity}
        count = len(self.lines) + 1
        values["number"] = layout.habit("numbering", [count, count, outline, f"{count}."])
        if "code" in values and layout.habit("lettered codes", [True, False]):
            values["code"] = f"K-{values['code'] % 100_000:05}"
        values |= {"vat_rate": layout.vat_rate, "flag": "P"}
        if item.price is None:
            for role in ("cost", *(role for roles in PRICES.values() for role in roles)):
                values.pop(role, None)
        else:
            vat = cents(item.total * layout.vat_rate)
            values |= {"total": item.total, "vat": vat, "gross": item.total + vat}
            if not item.lump and not layout.has("row_totals_only"):
                values["price"] = item.price
                values["gross_price"] = cents(item.price * (1 + layout.vat_rate))
        for role in ("weight", "cost"):
            if item.lump:
                values.pop(role, None)
            elif role in values:
                values[f"total_{role}"] = cents(values[role] * item.quantity)
        if layout.has("unit_in_quantity"):
            quantity = as_text(layout, item.quantity, "plain")
            values["quantity"] = item.unit if item.lump else f"{quantity} {item.unit}"
        elif item.lump:
            values["quantity"] = None
        return values

    def _multiply(self, cells):
        if self.layout.has("unit_in_quantity row_totals_only"):
            return
        row = len(self.rows) + 1
        price = self._cell("price", row)
        if "price" not in self.at:
            share = self._cell("discount", row) + "/100" * self.layout.has("plain_percents")
            price = f"{self._cell('list_price', row)}*(1-{share})"
        formula = f"=ROUND({self._cell('quantity', row)}*{price},2)"
        cells["total"] = Cell(cells["total"].value or Decimal(0), "money", formula=formula)

    def _total(self, top):
        layout = self.layout
        if not layout.has("total_above total_below"):
            return
        sums = self._sums(self.lines, f"=SUM({','.join(self.terms)})")
        if self.whole and layout.has("wrong_total"):
            sums = {"total": _amount(layout, layout.stated_total)}
        label_at = self.at["name"]
        label = Cell(layout.word("net" if self.whole else "sheet_total"), "text", True)
        if top is not None:
            top |= {label_at: label} | self._placed(sums)
            return
        before = self.at["total"] - 1
        if layout.chance(25) and before > label_at and before not in self.sheet.hidden:
            label_at = before
        rows = _totals(layout, sums["total"].value or 0, label_at, self.at["total"])
        rows[0][label_at] = label
        rows[0] |= self._placed(sums if len(rows) == 1 else {"total": sums["total"]})
        self.rows += [{}] * layout.random.randint(0, 1) + rows
