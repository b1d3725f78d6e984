"""How many cases a campaign runs until each planted bug shows.

A version only draws the cases, with ``insp generate``. The bugs and the checks are always this
checkout's, so two versions differ in nothing but their cases.
"""

from functools import cache
from statistics import geometric_mean

import insp
from benchmarks import bugs
from benchmarks.bugs.record import KEPT
from benchmarks.common import chosen, header, row, spread
from benchmarks.versions import versions

CASES = 1000
QUICK_CASES = 500  # within which the README says that each bug of the set planted is found

_read = cache(insp.read_instance)


@cache
def _campaign(version, flags, seed, cases):
    """Return the files of a campaign's cases in order, each under its number in the campaign."""
    folder = version.folder / " ".join(["cases", str(seed), *flags])
    version.insp("generate", "--examples", cases, "--seed", seed, "--out", folder, *flags)
    files = sorted(folder.glob("case-*.json"))
    if not files:
        raise SystemExit(f"{version.name}: insp generate wrote no case")
    return {int(file.stem.removeprefix("case-")): file for file in files}


def _cases_to_find(bug, files, cases):
    """Return the number of the first case that fails, or None if that is above ``cases``."""
    KEPT.clear()
    for number, file in files.items():
        if number <= cases and bug.errs_on(_read(file)):
            return number
    return None


def early(options):
    """Print the cases to each bug's first failure, and then each set's totals."""
    sets = options.sets or (["planted"] if options.quick else bugs.SETS)
    cases = options.cases or (QUICK_CASES if options.quick else CASES)
    names = chosen([name for set_name in sets for name in bugs.load(set_name).BUGS], options)
    with versions(options.beside) as both:
        totals = {}  # by set and then by version, the counts of all bugs on all seeds
        header("Set", "Bug", *(f"{version.name}: median / worst" for version in both))
        for set_name in sets:
            for bug in bugs.load(set_name).BUGS.values():
                if bug.name not in names:
                    continue
                flags = bugs.flags_for(set_name, bug.name)
                cells = []
                for version in both:
                    campaigns = [_campaign(version, flags, seed, cases) for seed in options.seeds]
                    counts = [_cases_to_find(bug, files, cases) for files in campaigns]
                    cells.append(spread(counts))
                    totals.setdefault(set_name, {}).setdefault(version.name, []).extend(counts)
                row(set_name, f"`{bug.name}`", *cells)
    _print_totals(totals, [version.name for version in both], cases)


def _print_totals(totals, names, cases):
    """Print how often each version finds a set's bugs, and how soon. A miss counts as ``cases``."""
    everything = {name: [n for counts in totals.values() for n in counts[name]] for name in names}
    titles = [f"{name}: found, geometric mean of the cases" for name in names]
    if len(names) == 2:
        titles.append("Our cases over theirs")
    header("Set", *titles)
    for set_name, by_version in [*totals.items(), ("All", everything)]:
        cells = []
        means = []
        for counts in by_version.values():
            means.append(geometric_mean(count or cases for count in counts))
            cells.append(f"{len(counts) - counts.count(None)} of {len(counts)}, {means[-1]:.1f}")
        if len(means) == 2:
            cells.append(f"{means[0] / means[1]:.2f}")
        row(set_name, *cells)
