import contextlib
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from offers.base.errors import InputError
from offers.sheets.numbers import AmbiguousNumberError, decimal_marks_in, from_float, parse_number

AMOUNTS = st.integers(0, 6).flatmap(
    lambda places: st.integers(-(10**14), 10**14).map(lambda n: Decimal(n).scaleb(-places))
)
STYLES = st.sampled_from(
    [(",", ""), (",", " "), (",", "\u00a0"), (",", "\u202f"), (",", "."), (".", ","), (".", "'")]
)


def written(amount, mark, gap):
    return f"{amount:,f}".translate({ord(","): gap, ord("."): mark})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("4 080 000", "4080000"),
        ("100,55", "100.55"),
        ("3\u00a0999,00\u00a0Kč", "3999.00"),
        ("495,-", "495"),
        ("12,50 Kc\u030c", "12.50"),
        ("1 485,– Kč", "1485"),
        ("1.234,-", "1234"),
        ("12,50,-", "12.50"),
        ("1.234,50", "1234.50"),
        ("3,999.00", "3999.00"),
        ("1,234,567", "1234567"),
        ("1234,567", "1234.567"),
        ("0,713", "0.713"),
        (",5", "0.5"),
        ("€ 12.5", "12.5"),
        ("−5", "-5"),
        ("-0,00", "0.00"),
        ("1,2E-05", "0.000012"),
        ("4,08E+06", "4080000"),
        (" ZDARMA ", "0"),
    ],
)
def test_reads_what_people_write(text, expected):
    assert str(parse_number(text)) == expected


@pytest.mark.parametrize("text", ["", "  ", "\u00a0\t"])
def test_a_blank_is_not_zero(text):
    assert parse_number(text) is None


@pytest.mark.parametrize(
    "text",
    [
        *["dle ceníku", "-", ",", "Kč", "1 2", "12 34,5", "1,2,3", "1.5.2026", "10-20", "5 %"],
        *["NaN", "inf", "1e999999999", "1_000", "٣", "--5", "9" * 200, "1,234.567,8"],
    ],
)
def test_refuses_what_is_no_number(text):
    with pytest.raises(InputError, match="is not a number"):
        parse_number(text)


def test_three_decimals_need_a_decimal_mark():
    with pytest.raises(AmbiguousNumberError, match=r"either 1234 or 1\.2340"):
        parse_number("1,234")
    assert parse_number("1,234", decimal_mark=",") == Decimal("1.234")
    assert parse_number("1,234", decimal_mark=".") == 1234
    assert parse_number("13.75", decimal_mark=",") == Decimal("13.75")


def test_a_column_proves_its_decimal_mark():
    assert decimal_marks_in(["1,234", "0,5", "7"]) == {","}
    assert decimal_marks_in(["1,234", "1,234,567"]) == {"."}
    assert decimal_marks_in(["1,234", "7", "a, b"]) == set()
    assert decimal_marks_in(["0,5", "0.5"]) == {",", "."}


@pytest.mark.parametrize(
    ("value", "expected"),
    [(0.1 + 0.2, "0.3"), (100.1 - 100, "0.1"), (4.0, "4"), (1e-6, "0.000001"), (-1e-17, "0")],
)
def test_drops_float_noise(value, expected):
    assert str(from_float(value)) == expected


@given(AMOUNTS, STYLES, st.sampled_from(["", " Kč", "\u00a0CZK", "€"]))
def test_every_spelling_comes_back_with_its_decimals(amount, style, currency):
    read = parse_number(written(amount, *style) + currency, decimal_mark=style[0])
    assert f"{read:f}" == f"{amount:f}"


@given(AMOUNTS, STYLES)
def test_without_a_mark_a_number_is_right_or_refused(amount, style):
    with contextlib.suppress(AmbiguousNumberError):
        assert parse_number(written(amount, *style)) == amount


@given(st.text("0123456789 ,.-+eKč'\u00a0", max_size=12) | st.text())
def test_any_text_is_a_finite_number_a_blank_or_an_input_error(text):
    with contextlib.suppress(InputError):
        value = parse_number(text)
        assert value is None or value.is_finite()


@given(AMOUNTS)
def test_a_numeric_cell_keeps_its_value(amount):
    assert from_float(float(amount)) == amount
