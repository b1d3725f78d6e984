"""Whether a finding says only what is so, and whether a campaign keeps a second bug apart.

Each campaign is run through the command line, so that another release can be run beside ours.
"""

import json
from collections import Counter

from benchmarks import bugs
from benchmarks.common import chosen
from benchmarks.versions import children_seconds, versions


class Bench:
    """One version of insp, and the bugs of one set."""

    def __init__(self, version, options):
        self.version = version
        self.options = options
        self.set = bugs.load(options.set)

    def single(self, name):
        """Fuzz one bug, and count what holds of its findings."""
        started = children_seconds()
        printed = self._fuzz(name, [name], self.options.seed, "--out", name).stdout
        seconds = children_seconds() - started
        if self.options.keep:
            folder = self.options.keep / self.version.name
            folder.mkdir(parents=True, exist_ok=True)
            (folder / f"{name}.txt").write_text(printed)
        findings = self._stored(name, "finding.json")
        sizes = [len(case["terminals"]) for case in self._stored(name, "instance.json")]
        changes = [change for finding in findings for change in finding.get("passes_if", ())]
        passing = [change for change in changes if self._passes(name, change["instance"])]
        counts = {
            "bugs": 1,
            "found": _one_if(findings),
            "with a repeated signature": _one_if(_repeat_a_signature(findings)),
            "with a change that passes": _one_if(changes),
            "changes shown": len(changes),
            "changes that pass again": len(passing),
            "seconds of CPU": seconds,
        }
        fewest = self.set.BUGS[name].fewest
        if fewest is not None:
            counts["shrunk to the fewest terminals"] = _one_if(sizes and min(sizes) == fewest)
        if self.options.known and findings:
            flags = ["--known", name, "--max-findings", 1, "--out", f"{name}-again"]
            again = self._fuzz(name, [name], self.options.seed + 1, *flags)
            counts["excused on another seed"] = _one_if(again.returncode == 0)
        return counts

    def pair(self, name):
        """Fuzz two bugs at once, and replay the findings on each bug alone."""
        pair = self.set.PAIRS[name]
        self._fuzz(name, pair, self.options.seed, "--out", name)
        findings = self._stored(name, "finding.json")
        keeps_both = findings and all(self._replay(name, bug) == 1 for bug in pair)
        return {
            "pairs": 1,
            "with a repeated signature": _one_if(_repeat_a_signature(findings)),
            "still failing after either is mended": _one_if(keeps_both),
        }

    def _fuzz(self, name, its_bugs, seed, *flags):
        """Run a campaign on a bug or a pair, within the limits that its bugs need."""
        solver = bugs.solver_name(self.options.set, name)
        limits = bugs.flags_for(self.options.set, *its_bugs)
        budget = ["--examples", self.options.examples, "--seed", seed]
        return self.version.insp("fuzz", "--solver", solver, *limits, *budget, *flags)

    def _replay(self, path, bug):
        """Replay a file or a folder on one bug, and return the exit code."""
        solver = bugs.solver_name(self.options.set, bug)
        return self.version.insp("replay", path, "--solver", solver).returncode

    def _passes(self, bug, instance):
        """Return whether a bug's solver is right on an instance in JSON."""
        (self.version.folder / "change.json").write_text(json.dumps(instance))
        return self._replay("change.json", bug) == 0

    def _stored(self, out, file_name):
        """Return one JSON file of each finding in a folder."""
        files = sorted((self.version.folder / out).glob(f"*/{file_name}"))
        return [json.loads(file.read_text()) for file in files]


def _one_if(condition):
    return 1 if condition else 0


def _repeat_a_signature(findings):
    """Return whether two findings have the same fault and signature."""
    signatures = {(finding["fault"], finding["signature"]) for finding in findings}
    return len(signatures) < len(findings)


def _line(counts):
    return ", ".join(f"{count:.0f} {what}" for what, count in counts.items())


def _measure(measure, names, options):
    """Print the counts for each name, and their sums. The versions take turns, for equal load."""
    with versions(options.beside) as both:
        totals = {version: Counter() for version in both}
        for name in chosen(names, options):
            for version in both:
                counts = measure(Bench(version, options), name)
                totals[version].update(counts)
                print(f"  {name}, {version.name}: {_line(counts)}", flush=True)
    for version, total in totals.items():
        print(f"{version.name}: {_line(total)}")


def singles(options):
    """Run a campaign on each bug of a set."""
    _measure(Bench.single, bugs.load(options.set).BUGS, options)


def pairs(options):
    """Run a campaign on each pair of a set."""
    names = bugs.load(options.set).PAIRS
    if not names:
        raise SystemExit(f"the set {options.set} has no pairs")
    _measure(Bench.pair, names, options)
