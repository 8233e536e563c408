"""Imports items and bids from spreadsheets: read, preview, then save all or nothing."""
