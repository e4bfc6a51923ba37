"""Measures linklab beside its peers. scripts/bench runs it."""
