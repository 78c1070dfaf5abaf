"""Decides again, from its inputs, every certified claim of a saved answer. See docs/recheck.md."""
