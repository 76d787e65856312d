"""From cells to their roles: depth, chloride, cover."""
