"""What the commands share: tables in Markdown, and the meaning of some options."""

from statistics import median

# The least that --scale leaves of a size. Some hard answers are glued from pieces of 25 terminals.
SMALLEST = 30


def header(*titles):
    """Begin a table."""
    print()
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells):
    """Print one row of a table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def spread(counts):
    """Describe the cases that a bug took on each seed, where None is a miss."""
    hits = [count for count in counts if count is not None]
    words = []
    if hits:
        words.append(f"{median(hits):g} / {max(hits)}")
    if len(hits) < len(counts):
        words.append(f"(missed on {len(counts) - len(hits)})")
    return " ".join(words)


def scaled(size, options):
    """Return a number of terminals or of cases, times ``--scale``."""
    return max(round(size * options.scale), SMALLEST)


def chosen(names, options):
    """Return those of the names that ``--bugs`` asks for, or without it all of them."""
    if options.bugs is None:
        return list(names)
    unknown = [name for name in options.bugs if name not in names]
    if unknown:
        raise SystemExit(f"--bugs: {unknown[0]!r} is not among {', '.join(names)}")
    return options.bugs
