"""The names under which a report's files are downloaded."""

from django.utils.translation import pgettext

from offers.models.reports import ReportVersion


def report_name(name: str, version: ReportVersion | None = None) -> str:
    """`name` is the file's in an address. Without a version, it is a draft."""
    stem, extension = name.split(".")
    stems = {
        "report": pgettext("file name", "report"),
        "published": pgettext("file name", "published"),
        "participants": pgettext("file name", "for-participants"),
        "tender": pgettext("file name", "tender"),
        "result": pgettext("file name", "result"),
    }
    state = f"v{version.number}" if version else pgettext("file name", "draft")
    return f"{state}-{stems[stem]}.{extension}"
