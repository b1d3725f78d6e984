"""How soon bugs are found, how far they are shrunk, and whether our own verdicts have any."""
