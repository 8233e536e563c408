"""A proposed state with its reason."""

from typing import NamedTuple

from offers.base.language import gettext as _
from offers.evaluation.qualification import State


class Judgement(NamedTuple):
    state: State
    reason: str


def no_start() -> Judgement:
    return Judgement("to_check", _("Enter the start of the procedure in the tender's set-up."))
