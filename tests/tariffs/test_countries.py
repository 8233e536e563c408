import phonenumbers
import pytest

from offers.tariffs import countries
from offers.tariffs.database import database, table_of
from offers.tariffs.prefixes import longest_match_sql
from offers.tariffs.zones import owner_of

NAMES = {
    "Německo": "DE",
    "NEMECKO": "DE",
    "deu": "DE",
    "Germany": "DE",
    "Velká Británie": "GB",
    "USA": "US",
    "Bosnia and Herzegovina": "BA",
    "Bosnia & Herzegovina": "BA",
    "švýcarsko": "CH",
    "no": "NO",
    "Zóna 2": None,
    "EU": None,
    "": None,
}
NUMBERS = {
    "+12125550100": "US",
    "+14165550100": "CA",
    "+18765550100": "JM",
    "+74951234567": "RU",
    "+77011234567": "KZ",
    "+442071234567": "GB",
    "+441534123456": "JE",
    "+4722123456": "NO",
    "601000001": "CZ",
    "+881612345678": None,
}


def code_sql(search, column, table):
    """SQL for the country that the search finds in the table."""
    codes = list(countries.calling_prefixes())
    place = search(column, {key: codes.index(code) + 1 for key, code in table.items()})
    return f"('[{', '.join(codes)}]'::VARCHAR[])[{place}]"


def country_sql(column):
    return code_sql(countries.look_up_sql, column, countries.spellings())


def called_country_sql(column):
    return code_sql(longest_match_sql, column, countries.prefix_countries())


@pytest.mark.parametrize(("sql", "expected"), [(country_sql, NAMES), (called_country_sql, NUMBERS)])
def test_records_are_sorted_by_country(sql, expected):
    with database() as db:
        texts = table_of(([text] for text in expected), text="VARCHAR")
        assert dict(db.rows(f"SELECT text, {sql('text')} FROM {texts}")) == expected


def test_names_and_codes_give_the_country():
    assert {name: countries.country_of(name) for name in NAMES} == NAMES
    for language in "cs", "en":
        for country, name in countries.country_names(language).items():
            assert countries.country_of(name) == country
    assert set(countries.EU_ROAMING) <= set(countries.calling_prefixes())


def test_each_countrys_example_numbers_match_its_prefixes():
    table = {prefix: prefix for prefix in countries.prefix_countries()}
    for country, prefixes in countries.calling_prefixes().items():
        number = phonenumbers.example_number(country)
        written = phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
        assert owner_of(written.removeprefix("+420"), table) in prefixes, country
