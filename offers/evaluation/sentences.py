"""The wording of findings: for the committee, and as a request that a supplier may read."""

import re
from collections.abc import Mapping, Sequence

from offers.base.errors import quoted, shortened
from offers.base.formats import money, number, percent
from offers.base.language import gettext as _
from offers.base.language import ngettext, pgettext
from offers.evaluation._finding_texts import (
    ADVICE,
    MESSAGES,
    QUESTIONS,
    TITLES_BY_TEST,
    WHICH_TOTAL,
)
from offers.evaluation._finding_texts import TITLES as TITLES
from offers.evaluation.findings import Finding, Group
from offers.evaluation.tender import Bid

LISTED = 6
REQUESTED = 30
NAME_SHOWN = 80
_NAME_REQUESTED = 300
"""A supplier must be able to tell the item, and a request must fit its field."""
_CLOSING = re.compile(r"(%\((\w+)\)s)\.(?![^\s\]])")

ASKABLE = frozenset(kind for kind in QUESTIONS if "." not in kind)


def title(kind: str, test: str = "") -> str:
    return _text(TITLES_BY_TEST | TITLES, kind, test)


def advice(kind: str, test: str = "") -> str:
    return _text(ADVICE, kind, test)


def _text(texts: Mapping[str, str], kind: str, test: str) -> str:
    return _(texts.get(f"{kind}.{test}") or texts[kind])


def state_name(state: str) -> str:
    return {
        "open": pgettext("finding", "Open"),
        "reopened": pgettext("finding", "Open again"),
        "clarification": pgettext("finding", "Clarification requested"),
        "accepted": pgettext("finding", "Settled"),
        "minor": pgettext("finding", "Minor"),
    }[state]


def message(finding: Finding, name_shown: int = NAME_SHOWN) -> str:
    if finding.kind == "total_mismatch" and finding.test != "vat":
        return _total(finding)
    if finding.kind == "import_remark":
        return finding.name
    return filled(_text(MESSAGES, finding.kind, finding.test), _Words(finding, name_shown))


def _total(finding: Finding) -> str:
    if (finding.computed or 0) < (finding.stated or 0):
        text = _(
            "The unit prices in the bid give %(computed)s %(which)s, which is %(stake)s less than "
            "the stated %(stated)s."
        )
    else:
        text = _(
            "The unit prices in the bid give %(computed)s %(which)s, which is %(stake)s more than "
            "the stated %(stated)s."
        )
    if finding.test == "precision":
        text += " " + _("The stated total was computed from unprinted decimals: %(precise)s.")
    elif finding.test == "rows":
        text += " " + _("The difference comes from the row totals that do not match.")
    return text % _Words(finding)


def summary(group: Group) -> str:
    """How much a group of rows' findings amounts to; blank for other groups."""
    count = len(group.major)
    if count < 2 or not group.findings[0].item or group.kind in ("missing_value", "outside_limit"):
        return ""
    rows = ngettext("%(count)s row", "%(count)s rows", count) % {"count": number(count)}
    if group.stake is None:
        return rows
    return _("%(rows)s, with %(stake)s without VAT at stake over the contract") % {
        "rows": rows,
        "stake": money(group.stake, group.findings[0].currency),
    }


def request(findings: Sequence[Finding]) -> str:
    """What to ask a supplier about findings of one kind. It gives away nothing of other bids."""
    kind = findings[0].kind
    if kind in ("abnormally_low", "alike_bids", "above_estimate"):
        return _(QUESTIONS[kind])
    lines = [
        "{item}: {price}".format_map(_Words(finding, _NAME_REQUESTED))
        if kind == "unbalanced_price"
        else message(finding, _NAME_REQUESTED)
        for finding in findings[:REQUESTED]
    ]
    if (rest := len(findings) - REQUESTED) > 0:
        lines.append(_("Further rows of the same kind: %(count)s.") % {"count": number(rest)})
    return "\n".join([*lines, "", _text(QUESTIONS, kind, findings[0].test)])


def as_reason(group: Group) -> str:
    """A group's first findings, as a reason for excluding the bid."""
    texts = [message(line.finding, _NAME_REQUESTED) for line in group.first]
    if group.more:
        texts.append(_("Further findings of this kind: %(count)s.") % {"count": number(group.more)})
    return " ".join(texts)


def filled(text: str, words: Mapping[str, object]) -> str:
    """A name that ends in a full stop, as s.r.o. does, also ends its sentence."""
    return _CLOSING.sub(lambda m: m[1] if str(words[m[2]]).endswith(".") else m[0], text) % words


def which_total(period: str, basis: str) -> str:
    return _(WHICH_TOTAL[f"{period}.{basis}"])


def names(bids: Sequence[Bid]) -> str:
    return _listed([bid.supplier.name for bid in bids[: LISTED + 1]])


def _listed(parts: Sequence[str]) -> str:
    return "; ".join(parts[:LISTED]) + ("; …" if len(parts) > LISTED else "")


class _Words(dict[str, str]):
    """A finding's figures as they stand in a sentence. Only those that it uses are written."""

    def __init__(self, finding: Finding, name_shown: int = NAME_SHOWN) -> None:
        self.finding, self.name_shown = finding, name_shown

    def __missing__(self, key: str) -> str:
        finding = self.finding
        match key:
            case "item":
                name, code = shortened(finding.name, self.name_shown), finding.item or ""
                named_apart = name and code and code not in name.split()
                return f"{name} ({code})" if named_apart else name or code
            case "others":
                return names(finding.others)
            case "other":
                return names(finding.others[:1])
            case "ids":
                return _listed([bid.id for bid in finding.others])
            case "which":
                return which_total(finding.period or "", finding.basis or "")
            case "number":
                return finding.test
            case "value" | "limit" | "offered" | "asked":
                amount, unit = {
                    "value": (finding.price, finding.unit),
                    "limit": (finding.reference, finding.unit),
                    "offered": (finding.stated, finding.stated_unit),
                    "asked": (finding.computed, finding.unit),
                }[key]
                # "500 × balík" needs no declension.
                gap = "\u00a0×\u00a0" if key in ("offered", "asked") else "\u00a0"
                return gap.join(filter(None, [number(amount or 0), quoted(unit)]))
            case "precise":
                return _listed(
                    [
                        _("%(used)s instead of %(printed)s")
                        % {
                            "used": money(used, finding.currency),
                            "printed": money(printed, finding.currency),
                        }
                        for printed, used in finding.precise[: LISTED + 1]
                    ]
                )
        value = getattr(finding, key)
        if key in ("percent", "factor"):
            return percent(value) if key == "percent" else number(value)
        return money(value, finding.currency)
