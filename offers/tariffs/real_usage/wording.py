"""Items' links to records, and the doubts about a verdict, in words."""

from collections.abc import Sequence

from offers.base.errors import quoted
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.evaluation.item_usage import HOME, ItemUsage
from offers.tariffs.prefixes import CZECH
from offers.tariffs.real_usage.doubts import Doubt
from offers.tariffs.real_usage.item_guess import ORDINARY
from offers.tariffs.real_usage.metering import Traffic
from offers.tariffs.sample import Direction

_NAMES_SHOWN = 5


def usage_kinds() -> dict[str, str]:
    return {
        "none": _("Keeps its quantity"),
        "call": _("Calls"),
        "sms": "SMS",
        "mms": "MMS",
        "data": _("Data"),
        "plan": _("A line on a plan"),
        "pack": _("A data pack"),
    }


def zone_names() -> dict[str, str]:
    return {
        "eu": "EU",
        "europe": _("Europe outside the EU"),
        "north_america": _("USA and Canada"),
        "world": _("rest of the world"),
    }


def place_name(place: str) -> str:
    return _("at home and in the EU") if place == HOME else zone_names().get(place, place)


def usage_name(usage: ItemUsage, directions: Sequence[Direction]) -> str:
    """Also the name of a proposed item."""
    if usage.kind == "pack":
        if not usage.megabytes:
            return _("Unlimited data")
        gigabytes, rest = divmod(usage.megabytes, 1024)
        size = f"{number(usage.megabytes)} MB" if rest else f"{number(gigabytes)} GB"
        return _("Data pack of %(size)s") % {"size": size}
    if usage.kind == "plan" and usage.fixed_line:
        return (
            _("Fixed line, unlimited plan") if usage.directions else _("Fixed line, metered plan")
        )
    if usage.kind == "plan":
        return _("SIM, unlimited plan") if usage.directions else _("SIM, metered plan")
    parts = [usage_kinds()[usage.kind], *_targets(usage, directions)]
    if usage.incoming:
        parts.append(_("incoming"))
    if usage.places != (HOME,):
        parts.append(
            _("roaming: %(places)s") % {"places": " + ".join(map(place_name, usage.places))}
        )
    return ", ".join(parts)


def traffic_name(traffic: Traffic, directions: Sequence[Direction]) -> str:
    """Without the called numbers where it is in roaming."""
    at_home = traffic.place == HOME and traffic.service != "data"
    usage = ItemUsage(
        kind=traffic.service,
        incoming=traffic.incoming,
        roaming=(traffic.place,),
        zones=(traffic.zone,) if at_home and traffic.zone else (),
        directions=(traffic.direction,)
        if at_home and traffic.direction and not traffic.zone
        else (),
    )
    unknown = at_home and not (traffic.zone or traffic.direction)
    return usage_name(usage, directions) + (", " + _("numbers in no direction") if unknown else "")


def _targets(usage: ItemUsage, directions: Sequence[Direction]) -> list[str]:
    short = {
        "fixed": _("to fixed networks"),
        "mobile": _("to mobile networks"),
        "private": _("to non-public networks"),
        "voip": _("to internet telephones"),
        "special": _("to special numbers"),
    }
    names = {
        row.code: short[row.code]
        if row.code in short and row.prefixes == CZECH[row.code][1]
        else row.name
        for row in directions
    }
    found = [names.get(code, code) for code in usage.directions]
    if set(usage.directions) == set(ORDINARY):
        found = [_("to Czech networks")]
    if set(usage.zones) == set(zone_names()):
        found.append(_("abroad"))
    elif usage.zones:
        found.append(_("abroad: %(zones)s") % {"zones": " + ".join(map(place_name, usage.zones))})
    return found


def doubt_sentence(doubt: Doubt) -> str:
    """What is wrong, and what to do about it."""
    names = "; ".join(quoted(name) for name in doubt.names[:_NAMES_SHOWN])
    names += "; …" if doubt.names[_NAMES_SHOWN:] else ""
    sentences = {
        "little_priced": _(
            "Half of the records or more have no price. Say which records the items price, or give "
            "every bid a tariff."
        ),
        "unlinked": _(
            "These items look like usage, but do not say which records they price: %(names)s. Link "
            "them, or confirm that they keep their quantity."
        ),
        "on_top": _(
            "No row says that it prices calls, so a tariff would be paid on top of these items: "
            "%(names)s. Link those that stand for usage, and confirm the others."
        ),
        "fallback_currency": _(
            "%(names)s: the price list that the tariff falls back on is read in the bid’s own "
            "currency. Check that it is written in it."
        ),
        "twice": _(
            "These rows price the same records: %(names)s. Change them so that each record has one."
        ),
        "unknown_direction": _(
            "These rows name a direction that is not in the prefix table: %(names)s. Add it there, "
            "or change the rows."
        ),
        "absent_service": _(
            "The bills list nothing of the service in these rows: %(names)s. Import bills that "
            "list it, or let the items keep their quantity."
        ),
        "no_caller": _(
            "Some records name no line, so they cannot be put on a plan or a pack. Import the bill "
            "again with the column of your own numbers."
        ),
        "many_lines_absent": _(
            "Too many of the tender’s lines have no records: %(count)s. Import their bills, or "
            "correct the quantities of the plans and packs."
        ),
        "lines_absent": _(
            "Some of the tender’s lines have no records: %(count)s. They pay only for a plan, in "
            "the tender’s own mix."
        ),
        "over_packs": _(
            "Some lines used more data than the largest pack holds: %(count)s. They pay for that "
            "pack, and nothing beyond it."
        ),
        "price_does_not_count": _("Price has no part in this ranking, so usage cannot change it."),
        "stated_total": _(
            "%(names)s: the bid is ranked on a stated total that its unit prices do not give, so "
            "its price on other usage is unknown."
        ),
        "other_unit": _(
            "%(names)s: the bid priced an item in another unit, so its price does not fit the "
            "records."
        ),
        "corrected": _(
            "%(names)s: the bid was corrected. Check that its tariff has the new prices."
        ),
        "incomplete": _("%(names)s: the bid is incomplete, so it is not compared."),
        "allocated": _("Discounts and caps for several lots are not part of this comparison."),
        "no_plans": _(
            "%(names)s: the bid’s tariff has no plans, although the tender has an unlimited one. "
            "Add the plans to the tariff, or remove the tariff."
        ),
        "by_spend": _(
            "%(names)s: the tariff has a minimum spend or a volume discount, and the records that "
            "are left out would count towards it."
        ),
        "one_sum": _(
            "%(names)s: a tariff gives one sum, but the rows that it replaces are taxed or scored "
            "apart. Remove the tariff to compare the unit prices."
        ),
        "other_records": _(
            "%(names)s: the tariff has no price for some records, so the bids are not priced on "
            "the same ones. Add the missing rates or a price list to fall back on, or remove the "
            "tariff."
        ),
        "fees_twice": _(
            "%(names)s: the tariff has fees that the items may hold already. In the tariff, name "
            "the item of each such fee; a line’s fee belongs to an item that is linked as a plan."
        ),
        "other_prices": _(
            "%(names)s: the tariff has other prices than the bid. If the bid’s prices have "
            "changed, change the tariff too, or remove it."
        ),
        "listed_instead": _(
            "%(names)s: the price list that the tariff falls back on prices some records for "
            "which the bid has its own price. Add those prices to the tariff, unless they are "
            "the same."
        ),
        "duplicates": _(
            "Some records are there twice, and count twice: %(count)s. Under Call records, delete "
            "a bill that repeats another, or leave the duplicates out."
        ),
        "thin_month": _(
            "The months that start on these days have far fewer records than the busiest one: "
            "%(names)s. Check that none of their bills is missing."
        ),
        "little_usage": _(
            "Under every bid, the records cost less than half of what the published quantities "
            "do. Check that the bills of all lines are imported."
        ),
        "unranked": _("%(names)s: on the real usage, the bid cannot be scored."),
    }
    return sentences[doubt.kind] % {"names": names, "count": number(doubt.count)}
