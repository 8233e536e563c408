"""The words by which call records describe themselves, as patterns for both Python and DuckDB."""

import re

MESSAGE = r"sms|mms|zpr[aá]v|messag|^texts?$"
CALL = r"hovor|vol[aá]n|call|voice|hlas|volte|telefonie|^m[ot]c$"
DATA = r"dat[ao]|gprs|internet|lte"
INCOMING = (
    r"p[rř][ií]choz|incoming|inbound|(^|_)in($|_)|^byotin|^public$|^from-(pstn|trunk|did|external)"
    r"|^mtc$|sms.?mt$|(^| )(p[rř]ijat\S*|received) (hovor|vol[aá]n|call|sms|mms|zpr[aá]v|messag)"
)
# The line that forwards an incoming call pays for that.
OUTGOING = r"odchoz|outgoing|outbound|(^|_)out($|_)|^byotout|^p[rř]esm[eě]rov[aá]n[ií] "
# Only in a column of directions. MT is "mobile terminated", and yes answers the header "Incoming".
INCOMING_CODE = r"^(i|p|mtc?|terminating|received|p[rř]ijat[yýaáeé]|ano|yes|true|pravda)$"
OUTGOING_CODE = r"^(o|moc?|originating|ne|no|false|nepravda)$"
INTERNAL = r"^(internal|intern[ií]|vnit[rř]n[ií])( call| hovor)?$"
ANSWERED = r"^(answered|normal.clearing|success\w*|ok|yes|ano|true|spojen\S*|p[rř]ijat\S*)$"
UNANSWERED = (
    r"not?.?answer|unanswered|busy|failed|congestion|missed|cancel|reject|no.user|chanunavail"
    r"|nep[rř]ijat|zme[sš]k|nespoj|obsaz|nedovol|ne[uú]sp[eě]|odm[ií]t|nezvednut|nezodpov"
    r"|neuskute|^(no|ne|false|attempt)$"
)
# Outside a column of statuses, fewer words can be trusted.
MISSED = r"^(zme[sš]k|nep[rř]ijat|nespojen|missed|unanswered)\S*( hovor\S*| vol[aá]n\S*| calls?)?$"
ROAMING = r"roaming|(^| )(v|ze) zahrani[cč]|while abroad"
# Where the telephone was. A visited network is named as in "O2 CZ", or by a code from 230.
AT_HOME = (
    r"^([-–—0]?|n|ne|no|false|nepravda|nen[ií]|none|n/a|bez roamingu|[cč]esk[oaá]( republika)?"
    r"|czechia|tuzemsk\S*|doma|dom[aá]c[ií]( s[ií][tť])?|home|n[aá]rodn[ií]|vnitrost[aá]tn[ií]"
    r"|domestic|national|230 ?0[0-9])$"
    r"|^((o2|t-mobile|vodafone)[ (-]+)?(cze?|[cč]r|czech republic)[)]?$"
)
TOTAL = r"^\W*(celk(em|ov)|(mezi)?sou[cč]et|suma?\b|(grand |sub-?)?totals?\b)|celkem:?$"
FEE = r"pau[sš][aá]l|(^| )poplat|slev[ay]|bal[ií][cč]|platb|\bfees?\b|discount|subscription"
# Where an exchange says that a call came from or went to.
TRUNK = r"trunk|pstn|extern|gateway|provider|^(external)?line$"
PHONE = r"^\w+/[0-9]{2,6}([-@]|$)|^(sep[0-9a-f]{12}|csf.+|extension)$"


def says(pattern: str, text: str) -> bool:
    return bool(re.search(pattern, text, re.IGNORECASE))
