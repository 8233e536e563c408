"""The inbox: dropping files, reviewing a bid, and showing the pages that it was read from."""
