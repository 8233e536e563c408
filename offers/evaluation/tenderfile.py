"""The tender file: a `Tender` as JSON."""

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.evaluation.consistency import check
from offers.evaluation.tender import Tender

FORMAT = "tenderapp/1"


def read_tender(data: bytes) -> Tender:
    value = jsonfile.parse(data)
    if isinstance(value, dict) and (found := value.pop("format", FORMAT)) != FORMAT:
        raise InputError(
            _("format: this version reads “%(known)s”, not “%(found)s”.")
            % {"known": FORMAT, "found": quoted(found)}
        )
    tender = jsonfile.structure(Tender, value)
    check(tender)
    return tender


def write_tender(tender: Tender) -> str:
    return jsonfile.render({"format": FORMAT, **jsonfile.unstructure(tender)})
