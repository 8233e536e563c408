"""Kept for programs written against 0.1.0. The figures are in `offers.evaluation.law`."""

from offers.evaluation.law import SMALL_SCALE_LIMITS, VAT_RATES, T, small_scale_limit, vat_rates

__all__ = ["SMALL_SCALE_LIMITS", "VAT_RATES", "T", "small_scale_limit", "vat_rates"]
