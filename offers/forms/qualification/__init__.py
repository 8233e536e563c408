"""Requirements, bids' evidence, requests to suppliers and exclusions."""
