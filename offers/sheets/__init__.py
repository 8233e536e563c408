"""Reads and writes workbooks and CSV, without Django."""
