"""SQL that sums records under several layers of prices at once."""

from collections.abc import Sequence
from typing import NamedTuple

from offers.tariffs import costs
from offers.tariffs.database import case


class Layer(NamedTuple):
    """Prices, and the column that holds the place of a record's rate among them."""

    column: str
    prices: costs.Prices


def totals_sql(records: str, keys: str, layers: Sequence[Layer]) -> str:
    """The `keys`, the `count` of their records, and `cost_N` and `billed_N` for each layer.

    Layers share what they bill alike. A cost that follows from the sums is not worked out for each
    record, so a further plan usually adds nothing to the pass over the records.
    """
    billed: dict[str, str] = {}
    for layer in layers:
        billed.setdefault(billed_sql(layer), f"billing_{len(billed)}")
    each = ", ".join(f"{sql} AS {name}" for sql, name in billed.items())
    records = f"SELECT *, direction AS own, {each} FROM ({records})"
    summed, results = list(billed.values()), []
    for index, layer in enumerate(layers):
        quantity = billed[billed_sql(layer)]
        cost = costs.from_sums_sql(layer.prices, layer.column, quantity, "count")
        if cost is None:
            cost = f"each_{index}"
            summed.append(cost)
            place = "own" if layer.column == "direction" else layer.column
            records = f"""
                SELECT * EXCLUDE (billed, time) REPLACE (own AS direction),
                    {costs.cost_sql(layer.prices, "time")} AS {cost}
                FROM (
                    SELECT *, {costs.time_sql(layer.prices)} AS time FROM (
                        SELECT * REPLACE ({place} AS direction), {quantity} AS billed
                        FROM ({records})))"""
        results.append(f"{cost} AS cost_{index}, {quantity} AS billed_{index}")
    sums = ", ".join(f"sum({name}) AS {name}" for name in summed)
    return f"""
        SELECT * EXCLUDE ({", ".join(summed)}), {", ".join(results)}
        FROM (SELECT {keys}, count(*) AS count, {sums} FROM ({records}) GROUP BY ALL)"""


def billed_sql(layer: Layer) -> str:
    rates = enumerate(layer.prices.rates.values())
    return (
        f"({case(layer.column, {at: costs.billed_sql(rate) for at, rate in rates}, '0')})::BIGINT"
    )
