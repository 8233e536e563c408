"""Cuts the tables that are printed on pages into grids of cells."""
