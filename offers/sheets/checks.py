"""Compares the rows that were read with the totals that the file states."""

from decimal import Decimal

from offers.sheets.reading import Check, Reading


def reconcile(reading: Reading) -> None:
    sheets = tuple(dict.fromkeys(row.sheet for row in reading.rows))
    for total in reading.totals:
        covers = (total.sheet,) if total.sheet in sheets else sheets
        amounts = [row.amount for row in reading.rows if row.sheet in covers and row.amount]
        if amounts and not total.gross:
            summed = sum(amounts, Decimal(0))
            agrees = abs(summed - total.amount) < 1
            reading.checks.append(
                Check(
                    total.sheet,
                    total.cell,
                    total.label,
                    total.amount,
                    summed,
                    agrees,
                    False,
                    covers,
                )
            )
    reading.checks.sort(key=lambda check: (check.agrees, -len(check.covers)))
    reading.checks[:1] = [check._replace(leading=True) for check in reading.checks[:1]]
