"""How each `Answer` is found: a least size, and a least value of any other unknown."""
