"""What a seed decides: the traits of a price sheet, its wording and its items."""

import random
import tomllib
import unicodedata
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

WORDS = tomllib.loads(Path(__file__).with_name("generated_words.toml").read_text("utf-8"))

# Each trait with its rate in per cent. Traits in one dictionary exclude each other.
RATES = [
    {"english": 18, "german": 9, "polish": 8, "no_diacritics": 9, "abbreviations": 13},
    {"csv": 18},
    {"formulas": 55},
    {"text_numbers": 12},
    {"currency_in_cells": 25},
    {"whole_prices": 30},
    {"plain_percents": 45},
    {"net_labels": 33},
    {"margin": 25},
    {"title": 65},
    {"footer": 35},
    {"quantity_before_unit": 30, "quantity_first": 7, "price_first": 9, "any_order": 4},
    {"no_header": 6, "merged_header": 15, "broken_header": 7, "wrapped_header": 12},
    {"capital_header": 10},
    {"column_numbers": 10},
    {"repeated_header": 12},
    {"row_numbers": 55},
    {"codes": 40},
    {"makers": 10},
    {"notes": 20},
    {"lead_times": 7},
    {"weights": 12},
    {"vat_rate": 20},
    {"vat_amount": 14},
    {"gross_price": 12},
    {"gross_total": 25},
    {"hidden_columns": 12},
    {"empty_column": 8},
    {"unit_in_quantity": 6},
    {"no_row_totals": 7, "row_totals_only": 4},
    {"discount_column": 4, "discounted_price": 4, "indexed_price": 3, "material_and_labour": 6},
    {"unpriced": 12, "one_blank_price": 5},
    {"headings": 15, "subtotals_below": 25, "subtotals_above": 17},
    {"blank_rows": 25},
    {"descriptions": 16},
    {"measurements": 8},
    {"lump_sums_with_unit": 11, "lump_sums_bare": 5},
    {"discount_row": 8},
    {"total_below": 72, "total_above": 9},
    {"total_with_vat": 55},
    {"cover": 18},
    {"recap_sheet": 13, "recap_above": 6},
    {"terms_sheet": 8},
    {"split": 15},
    {"copy": 6, "unpriced_copy": 7},
]

# A layout with no other traits than these gives a reader nothing to work out or to doubt.
CLEAN = """english no_diacritics csv formulas whole_prices margin title footer quantity_before_unit
    wrapped_header capital_header row_numbers codes notes vat_rate gross_total headings
    subtotals_below blank_rows total_below total_with_vat plain_percents net_labels"""
OTHER_PRICES = "discount_column discounted_price indexed_price material_and_labour"
LUMP_SUMS = "lump_sums_with_unit lump_sums_bare"

# What cannot go with a trait, or would leave a careful person in doubt. They apply in order.
EXCLUDES = {
    "csv": """formulas text_numbers hidden_columns cover recap_sheet terms_sheet split copy
        unpriced_copy""",
    "text_numbers": "formulas",
    "no_header": f"""quantity_first price_first any_order capital_header column_numbers
        repeated_header lead_times weights gross_price hidden_columns no_row_totals
        row_totals_only abbreviations {OTHER_PRICES}""",
    "unpriced": f"""row_totals_only discount_row unpriced_copy unit_in_quantity hidden_columns
        {OTHER_PRICES} {LUMP_SUMS}""",
    "no_row_totals": f"""vat_amount gross_total subtotals_below subtotals_above total_below
        total_above recap_above discount_column {LUMP_SUMS}""",
    "row_totals_only": f"gross_price {OTHER_PRICES}",
    "discount_column": "gross_price",
    "subtotals_above": "lump_sums_bare",
    "split": "discount_row recap_above repeated_header",
}


def cents(value):
    return value.quantize(Decimal("0.01"), ROUND_HALF_UP)


@dataclass
class Item:
    name: str
    unit: str | None
    quantity: Decimal
    price: Decimal | None
    lump: bool = False
    beside: dict = field(default_factory=dict)  # what else its row may show, by column

    @property
    def total(self):
        return cents(self.quantity * (self.price or 0))


@dataclass
class Section:
    name: str
    items: list

    @property
    def total(self):
        return sum(item.total for item in self.items)


class Layout:
    """`clean` keeps only the CLEAN traits. `wrong_total` misstates the grand total."""

    def __init__(self, seed, clean=False, wrong_total=False):
        self.seed = seed
        self.random = random.Random(seed)
        self.traits = self._draw_traits(clean, wrong_total)
        foreign = {"english": "en", "german": "de", "polish": "pl"}
        self.language = next((foreign[name] for name in foreign if self.has(name)), "cs")
        self.words = WORDS[self.language]
        self.currency = self.word("currency")
        self.vat_rate = Decimal(self.words["vat_percent"]) / 100
        self.sections = self._draw_sections()
        self.discount = self._discount() if self.has("discount_row") else None
        self.items = [item for section in self.sections for item in section.items]
        self.items += [self.discount] if self.discount else []
        self.total = sum(item.total for item in self.items)
        self.stated_total = self.total
        if wrong_total:
            self.stated_total = cents(self.total * self.random.choice([88, 97, 101, 115]) / 100)

    def __str__(self):
        return f"seed {self.seed}: {' '.join(sorted(self.traits))}"

    def has(self, names):
        """Whether it has any of the traits that `names` lists."""
        return not self.traits.isdisjoint(names.split())

    def chance(self, percent):
        return self.random.random() * 100 < percent

    def spelt(self, text):
        if not self.has("no_diacritics"):
            return text
        return "".join(
            c for c in unicodedata.normalize("NFD", text) if unicodedata.combining(c) == 0
        )

    def habit(self, key, options):
        """One of the options, the same one throughout the file."""
        return random.Random(f"{self.seed} {key}").choice(options)

    def word(self, key, table=None):
        return self.spelt(self.habit(key, (table or self.words)[key].split("|")))

    def label(self, key):
        short = self.has("abbreviations") and key in WORDS["short"]
        return self.word(key, WORDS["short"] if short else self.words["labels"]).format(
            self.currency
        )

    def _draw_traits(self, clean, wrong_total):
        traits = set()
        for rates in RATES:
            traits.update(
                self.random.choices([*rates, None], [*rates.values(), 100 - sum(rates.values())])
            )
        traits.discard(None)
        if clean:
            traits &= set(CLEAN.split())
        if wrong_total:
            traits -= {"unpriced", "no_row_totals", "total_above"}
            traits |= {"wrong_total", "total_below"} | ({"cover"} if "split" in traits else set())
        for trait, others in EXCLUDES.items():
            if trait in traits:
                traits -= set(others.split())
        return traits

    def _draw_sections(self):
        language = WORDS["languages"].index(self.language)
        several = "headings subtotals_below subtotals_above split recap_sheet recap_above"
        count = self.random.randint(2, 5) if self.has(several) else self.random.randint(1, 4)
        first = self.random.randint(0, len(WORDS["sections"]) - count)
        sections = []
        for section in WORDS["sections"][first : first + count]:
            *measured, lump = section["items"]
            kept = sorted(self.random.sample(range(5), self.random.randint(2, 5)))
            rows = [measured[index] for index in kept]
            if self.has(LUMP_SUMS) or self.chance(50):
                rows.append(lump)
            items = [self._item(*row[:3], row[3 + language]) for row in rows]
            sections.append(Section(self.spelt(section["names"][language]), items))
        if self.has("one_blank_price"):
            sections[-1].items[1].price = None
        return sections

    def _item(self, kind, quantity, crowns, name):
        price = cents(Decimal(crowns) / self.words["crowns"])
        if self.has("whole_prices discount_column"):
            price = Decimal(max(1, round(price)))
        draw = self.random
        beside = {
            "code": draw.randrange(111_000_000, 999_000_000),
            "maker": draw.choice(["Fiktiva", "Exampla X200", "Nonesuch", None]),
            "note": self.spelt(draw.choice(self.words["remark"].split("|"))),
            "lead_time": draw.choice([12, 14, 24, 30]),
            "weight": Decimal(draw.randrange(5, 4000)) / 100,
            "cost": cents(price * draw.randint(60, 80) / 100),
        }
        if self.chance(60):
            beside["note"] = None
        item = Item(
            self.spelt(name), self.word(kind, self.words["units"]), Decimal(quantity), price
        )
        item.beside = beside
        if kind == "lump" and self.has(LUMP_SUMS):
            item.lump = True
            item.unit = None if self.has("lump_sums_bare") else item.unit
        elif self.has("discount_column discounted_price"):
            beside |= {"list_price": price, "discount": Decimal(draw.choice([0, 5, 12, 30])) / 100}
            item.price = cents(price * (1 - beside["discount"]))
        elif self.has("indexed_price"):
            beside |= {"base_price": price, "index": Decimal(draw.choice(["1.1", "1.085", "0.95"]))}
            item.price = cents(price * beside["index"])
        elif self.has("material_and_labour"):
            material = cents(price * draw.choice([0, 40, 65, 80, 100]) / 100)
            beside |= {"material": material, "labour": price - material}
        if self.has("unpriced"):
            item.price = None
        return item

    def _discount(self):
        amount = Decimal(round(sum(section.total for section in self.sections) * 3 / 100))
        unit = None if self.has("lump_sums_bare") else self.word("lump", self.words["units"])
        lump = self.has(f"{LUMP_SUMS} discount_column")
        return Item(self.word("discount"), unit, Decimal(1), -amount, lump)
