"""The one error that users are meant to see."""


class InputError(ValueError):
    """Bad input. The message is already translated, and names the place and the cause."""


def quoted(value: object, limit: int = 60) -> str:
    """A user's value as it stands in a message: printable, and cut when it is long."""
    text = str(value)
    shown = "".join(char if char.isprintable() else " " for char in text[:limit])
    return shown + "…" if len(text) > limit else shown
