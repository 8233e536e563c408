"""The versions of the rules by which a tender is evaluated.

A result records its version, and is always recomputed under that one, so that an issued report
still verifies. A change that alters anything in an issued result needs a new version here.
"""

FIRST = 1
"""Release 0.1.0. Its results name no version."""

GUARDS = 2
"""A stated total can stand over blank prices, an excluded bid counts as a second bid, a cancelled
procedure selects nobody, small unbalanced prices are minor, `obstacles` lists everything, and a
price that is not evaluated is null."""

REFERENCES = 3
"""Works count as a reference only once completed, a recurring contract only with its part within
the period, and a list is enough for supplies and services."""

CURRENT = REFERENCES
