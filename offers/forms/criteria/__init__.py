"""The forms that set up criteria."""
