"""One scenario as a self-contained web page."""
