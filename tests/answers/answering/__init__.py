"""Plays the answer tests, whose format docs/testing.md describes."""
