"""The requirements that a new tender starts with, in the current language."""

from decimal import Decimal
from typing import Literal

from offers.base.language import gettext as _
from offers.evaluation.qualification import Requirement

Template = Literal["voice", "framework", "general", "works"]


def usual_requirements(template: Template) -> tuple[Requirement, ...]:
    """A starting point, which the officer brings into line with the tender's conditions."""
    if template == "general":
        return (*_competence(), _references(2, None))
    if template == "works":
        return (*_competence(), *_construction())
    regulator = Requirement(
        code="ctu", name=_("Certificate of the telecom regulator (ČTÚ)"), kind="professional"
    )
    porting = Requirement(code="porting", name=_("Existing numbers are kept"), kind="condition")
    telecom = (*_competence(), regulator, _references(3, Decimal(2_000_000)))
    return (*telecom, *_service_levels(), porting) if template == "voice" else (*telecom, porting)


def _competence() -> tuple[Requirement, ...]:
    return (
        Requirement(
            code="criminal",
            name=_("Criminal record"),
            kind="basic",
            description=_("Of the company and of each member of its board."),
        ),
        Requirement(code="tax", name=_("No tax arrears"), kind="basic"),
        Requirement(code="health", name=_("No arrears of health insurance"), kind="basic"),
        Requirement(code="social", name=_("No arrears of social security"), kind="basic"),
        Requirement(code="solvent", name=_("Not in liquidation or insolvency"), kind="basic"),
        Requirement(
            code="register", name=_("Extract from the commercial register"), kind="register"
        ),
        Requirement(code="trade", name=_("Trade licence"), kind="professional"),
    )


def _construction() -> tuple[Requirement, ...]:
    return (
        Requirement(
            code="authorisation",
            name=_("Authorisation of the site manager"),
            kind="professional",
            description=_("A certificate under Act 360/1992 Sb., in the field of the works."),
        ),
        Requirement(
            code="references",
            name=_("Similar construction works"),
            kind="references",
            reference_count=2,
            reference_years=5,
        ),
    )


def _references(count: int, yearly_value: Decimal | None) -> Requirement:
    return Requirement(
        code="references",
        name=_("Similar contracts"),
        kind="references",
        reference_count=count,
        reference_value=yearly_value,
        reference_per="year" if yearly_value else "total",
    )


def _service_levels() -> tuple[Requirement, ...]:
    return (
        Requirement(
            code="availability",
            name=_("Availability of the service"),
            kind="condition",
            at_least=Decimal(99),
            unit="%",
        ),
        Requirement(
            code="repair",
            name=_("Time to repair a fault"),
            kind="condition",
            at_most=Decimal(24),
            unit="h",
        ),
    )
