"""The limits that the place for dropping files states, on whichever page it stands."""

from django import template

from offers.services.inbox.waiting import MAX_FILE_MEGABYTES, MAX_FILES

register = template.Library()


@register.simple_tag
def drop_limits() -> dict[str, int]:
    return {
        "megabytes": MAX_FILE_MEGABYTES,
        "bytes": MAX_FILE_MEGABYTES * 2**20,
        "files": MAX_FILES,
    }
