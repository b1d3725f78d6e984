"""Extend the regression suite that insp ships."""

import insp
from benchmarks.bugs.planted import BUGS
from benchmarks.common import chosen
from benchmarks.detection import BUDGET, first_failure, judge_of
from insp.campaign.replay import REGRESSION_SUITE
from insp.cases.batches import drawn
from insp.shrinking.shrink import SECONDS
from insp.shrinking.triage import shrink_failure
from strategies.limits import Limits


def extend(options):
    """Add a smallest case for each bug of the set ``planted`` that has none.

    Those that need --wide stay out, as a solver need not be meant for such cases.
    """
    for name in chosen(BUGS, options):
        folder = REGRESSION_SUITE / name.replace("_", "-")
        if "wide" in BUGS[name].tags or folder.exists():
            continue
        judge = judge_of(BUGS[name].solve)
        _, failure = first_failure(judge, drawn(Limits(), 0, BUDGET))
        instance = shrink_failure(judge, failure, Limits(), SECONDS).outcome.instance
        folder.mkdir(parents=True)
        insp.write(folder / "instance.json", instance)
        insp.write(folder / "expected.json", insp.solve(instance))
        print(f"{folder.name}: {len(instance.terminals)} terminals, {len(instance.tree) + 1} nodes")
