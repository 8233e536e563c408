"""The one error that users are meant to see."""


class InputError(ValueError):
    """Bad input. The message is already translated, and names the place and the cause."""


def quoted(value: object, limit: int = 60) -> str:
    """A user's value as it stands in a message: printable, and cut when it is long."""
    text = str(value)
    shown = "".join(char if char.isprintable() else " " for char in text[:limit])
    return shown + "…" if len(text) > limit else shown


def shortened(value: object, limit: int) -> str:
    """Like `quoted`, but cut between words, unless that would lose most of it."""
    text = quoted(value, limit + 1)
    if len(text) <= limit:
        return text
    words = text[: limit + 1].rpartition(" ")[0].rstrip(" ,;:(–-")
    return f"{words}…" if len(words) > limit // 3 else quoted(value, limit)
