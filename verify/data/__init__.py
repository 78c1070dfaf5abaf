"""The tests applied to one observed sample."""
