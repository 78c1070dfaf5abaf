"""One renderer per format. Each reads the same `blocks`, and escapes all their text."""
