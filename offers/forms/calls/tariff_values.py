"""A tariff file's nested keys as the editor's flat rows, and back."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from itertools import chain
from typing import Any

from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.tariffs.tariff import Rate, Tariff

Row = dict[str, Any]
Rows = dict[str, list[Row]]

# The choice of the price list that the tariff already holds.
SAVED_COPY = "saved"


def general_of(tariff: Tariff) -> Row:
    values = dict(vars(tariff))
    if tariff.peak:
        values |= {"peak_from": tariff.peak.start, "peak_to": tariff.peak.to}
    if tariff.call_rounding:
        values |= vars(tariff.call_rounding)
    if minimum := tariff.minimum_spend:
        values |= {"minimum": minimum.amount, "minimum_per": minimum.per}
    if rule := tariff.like_home:
        values |= {"home_directions": rule.directions, "home_billing": rule.billing}
    if fallback := tariff.fallback:
        values |= {
            "list_name": SAVED_COPY,
            "list_percent": fallback.percent,
            "list_plan": fallback.plan,
        }
    return values | {"commitment": tariff.commitment or None}


def rows_in(tariff: Tariff) -> Rows:
    rates = tariff.rates
    discounts = []
    for tier in tariff.volume_discounts:
        alike = defaultdict(list)
        for direction, percent in tier.percent.items():
            alike[percent].append(direction)
        for percent, directions in alike.items() or [(Decimal(0), [])]:
            discounts.append({"start": tier.start, "directions": directions, "percent": percent})
    at_home = tariff.like_home.zones if tariff.like_home else ()
    return {
        "directions": [
            {"name": name, "prefixes": prefixes, **(vars(rates[name]) if name in rates else {})}
            for name, prefixes in tariff.directions.items()
        ],
        "steps": _steps(rates),
        "allowances": [vars(allowance) for allowance in tariff.allowances],
        "discounts": discounts,
        "fees": [vars(fee) | {"commitment": fee.commitment or None} for fee in tariff.fees],
        "zones": [
            {"name": name, "countries": countries, "like_home": name in at_home}
            for name, countries in tariff.zones.items()
        ],
        **_plan_rows(tariff),
    }


def _steps(rates: Mapping[str, Rate]) -> list[Row]:
    return [
        {"direction": name, "price": getattr(step, "per_minute", None), **vars(step)}
        for name, rate in rates.items()
        for step in (*rate.steps, *rate.tiers)
    ]


def _plan_rows(tariff: Tariff) -> Rows:
    rows: Rows = {"plans": [], "plan_rates": [], "plan_steps": [], "plan_allowances": []}
    for kind in "plans", "packs":
        for plan in getattr(tariff, kind):
            without = {"no_minutes": plan.free_minutes == (), "no_units": plan.free_units == ()}
            rows["plans"].append(
                {"name": plan.name, "kind": kind, "monthly": plan.monthly} | without
            )
            alike = defaultdict(list)
            for direction, rate in plan.rates.items():
                alike[rate].append(direction)
            own = {
                "plan_rates": [vars(rate) | {"directions": names} for rate, names in alike.items()],
                "plan_steps": _steps(plan.rates),
                "plan_allowances": [
                    *map(vars, (plan.free_minutes or ()) + (plan.free_units or ()))
                ],
            }
            for name, found in own.items():
                rows[name] += [row | {"plan": plan.name} for row in found]
    return rows


def filled(row: Row, *without: str) -> Row:
    """The keys that have a value. A price of zero is one."""
    return {
        key: value
        for key, value in row.items()
        if key not in without and value is not False and value not in (None, "", [], ())
    }


def file_of(general: Row, rows: Rows) -> Row:
    """The tariff file, but for its fallback."""
    plain = ("name", "notes", "band_crossing", "commitment", "billing_day", "pro_rata")
    data = filled({key: general[key] for key in plain})
    if general["valid_from"]:
        data["valid_from"] = general["valid_from"].isoformat()
    if general["peak_from"] or general["peak_to"]:
        data["peak"] = {"from": general["peak_from"], "to": general["peak_to"]}
    if general["mode"]:
        data["call_rounding"] = filled({key: general[key] for key in ("mode", "decimals")})
    if general["minimum"] is not None:
        data["minimum_spend"] = {"amount": general["minimum"], "per": general["minimum_per"]}
    tiers: dict[Any, Row] = {}
    for row in rows["discounts"]:
        percent = tiers.setdefault(row["start"], {})
        for direction in row["directions"]:
            _put(percent, direction, row["percent"])
    directions: Row = {}
    for row in rows["directions"]:
        _put(directions, row["name"], row["prefixes"])
    given = {row["name"]: filled(row, "name", "prefixes") for row in rows["directions"]}
    rates = {name: rate for name, rate in given.items() if rate != {"service": "call"}}
    _check_directions(general, rows)
    _check_prices(rates, rows["plan_rates"])
    return data | {
        "directions": directions,
        "rates": _with_steps(rates, rows["steps"]),
        **_allowances(rows["allowances"]),
        "volume_discounts": [{"from": start, "percent": off} for start, off in tiers.items()],
        "fees": [filled(row) for row in rows["fees"]],
        **_zones(general, rows["zones"]),
        **_plans(rows),
    }


def _check_directions(general: Row, rows: Rows) -> None:
    """The tariff file checks this too, but names its keys and not the editor's boxes."""
    used = [row.get("directions", ()) for table in rows.values() for row in table]
    known = {row["name"] for row in rows["directions"]}
    for name in chain(general["home_directions"], *used):
        if name not in known:
            raise InputError(
                _("“%(name)s” is not one of the directions. Put semicolons between several.")
                % {"name": quoted(name)}
            )


def _check_prices(rates: Row, plan_rates: list[Row]) -> None:
    """Each service has its own box for the price."""
    every = [(name, rate["service"], rate) for name, rate in rates.items()]
    every += [
        (name, row["service"] or rates.get(name, {}).get("service"), filled(row))
        for row in plan_rates
        for name in row["directions"]
    ]
    for name, service, rate in every:
        if service == "call" and "price" in rate:
            raise InputError(
                _(
                    "The direction “%(direction)s” is for calls. Give it the price of a minute, "
                    "and put messages or data in a row with their own service."
                )
                % {"direction": quoted(name)}
            )
        if service not in ("call", None) and "per_minute" in rate:
            raise InputError(
                _(
                    "The direction “%(direction)s” is for messages or data. Give it their price, "
                    "and put calls in a row of their own."
                )
                % {"direction": quoted(name)}
            )


def _with_steps(rates: Row, steps: list[Row]) -> Row:
    for row in steps:
        if row["direction"] not in rates:
            raise InputError(
                _("The price of “%(direction)s” cannot change, as it has no price.")
                % {"direction": quoted(row["direction"])}
            )
        rate, step = rates[row["direction"]], filled(row, "direction", "plan")
        if "per_minute" in rate:
            step["per_minute"] = step.pop("price")
        rate.setdefault("steps" if "per_minute" in rate else "tiers", []).append(step)
    return rates


def _allowances(rows: list[Row]) -> Row:
    given = [filled(row, "plan") for row in rows]
    return filled(
        {f"free_{key}": [row for row in given if key in row] for key in ("minutes", "units")}
    )


def _zones(general: Row, rows: list[Row]) -> Row:
    zones: Row = {}
    for row in rows:
        _put_named(zones, row["name"], row["countries"])
    rule = filled({key: general[f"home_{key}"] for key in ("directions", "billing")})
    if at_home := [row["name"] for row in rows if row["like_home"]]:
        return {"zones": zones, "like_home": {"zones": at_home, **rule}}
    if rule:
        raise InputError(_("Mark the zones in which roaming is at home prices."))
    return {"zones": zones}


def _plans(rows: Rows) -> Row:
    own: dict[str, Rows] = {}
    for row in rows["plans"]:
        _put_named(own, row["name"], defaultdict(list))
    for table in "plan_rates", "plan_steps", "plan_allowances":
        for row in rows[table]:
            if row["plan"] not in own:
                raise InputError(
                    _("“%(name)s” is not one of the plans or packs.")
                    % {"name": quoted(row["plan"])}
                )
            own[row["plan"]][table].append(row)
    found: Rows = {"plans": [], "packs": []}
    for row in rows["plans"]:
        tables = own[row["name"]]
        rates: Row = {}
        for rate in tables["plan_rates"]:
            for direction in rate["directions"]:
                _put(rates, direction, filled(rate, "plan", "directions"))
        plan = {"name": row["name"], "monthly": row["monthly"]}
        plan |= {f"free_{key}": [] for key in ("minutes", "units") if row[f"no_{key}"]}
        plan |= {"rates": _with_steps(rates, tables["plan_steps"])}
        found[row["kind"]].append(plan | _allowances(tables["plan_allowances"]))
    return found


def _put(into: Row, direction: str, value: Any) -> None:
    if direction in into:
        raise InputError(
            _("The direction “%(direction)s” is there twice.") % {"direction": quoted(direction)}
        )
    into[direction] = value


def _put_named(into: Row, name: str, value: Any) -> None:
    if name in into:
        raise InputError(_("The name “%(name)s” is there twice.") % {"name": quoted(name)})
    into[name] = value
