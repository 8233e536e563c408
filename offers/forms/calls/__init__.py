"""Call records, tariffs, and bids on the real calls."""
