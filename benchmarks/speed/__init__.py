"""How fast insp certifies, solves and fuzzes."""
