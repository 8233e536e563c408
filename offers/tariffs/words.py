"""The words by which call records describe themselves, as patterns for both Python and DuckDB."""

import re

MESSAGE = r"sms|mms|zpr[aá]v|messag|^texts?$"
CALL = r"hovor|vol[aá]n|call|voice|hlas|volte|telefonie|^m[ot]c$"
DATA = r"dat[ao]|gprs|internet|lte"
INCOMING = (
    r"p[rř][ií]choz|incoming|inbound|(^|_)in($|_)|^byotin|^public$|^from-(pstn|trunk|did|external)"
    r"|^mtc$|sms.?mt$"
)
OUTGOING = r"odchoz|outgoing|outbound|(^|_)out($|_)|^byotout"
# Only in a column of directions. MT is "mobile terminated".
INCOMING_CODE = r"^(i|p|mtc?|terminating|received|p[rř]ijat[yýaáeé])$"
OUTGOING_CODE = r"^(o|moc?|originating)$"
INTERNAL = r"^(internal|intern[ií]|vnit[rř]n[ií])( call| hovor)?$"
ANSWERED = r"^(answered|normal.clearing|success\w*|ok|yes|ano|true|spojen\S*|p[rř]ijat\S*)$"
UNANSWERED = (
    r"not?.?answer|unanswered|busy|failed|congestion|missed|cancel|reject|no.user|chanunavail"
    r"|nep[rř]ijat|zme[sš]k|nespoj|obsaz|nedovol|ne[uú]sp[eě]|odm[ií]t|nezvednut|nezodpov"
    r"|neuskute|^(no|ne|false|attempt)$"
)
ROAMING = r"roaming|(^| )(v|ze) zahrani[cč]|while abroad"
TOTAL = r"^\W*(celk(em|ov)|(mezi)?sou[cč]et|suma?\b|(grand |sub-?)?totals?\b)|celkem:?$"
FEE = r"pau[sš][aá]l|(^| )poplat|slev[ay]|bal[ií][cč]|platb|\bfees?\b|discount|subscription"
# Where an exchange says that a call came from or went to.
TRUNK = r"trunk|pstn|extern|gateway|provider|^(external)?line$"
PHONE = r"^\w+/[0-9]{2,6}([-@]|$)|^(sep[0-9a-f]{12}|csf.+|extension)$"


def says(pattern: str, text: str) -> bool:
    return bool(re.search(pattern, text, re.IGNORECASE))
