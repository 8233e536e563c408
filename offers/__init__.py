"""Tenders, their bids and their evaluation."""
