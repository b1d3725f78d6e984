"""Add to the regression suite a smallest case for each planted bug that has none.

Those that need --wide stay out, as a solver need not be meant for such cases.

python -m benchmarks.regression
"""

import insp
from benchmarks.detection import BUDGET, first_failure, judge_of
from benchmarks.planted import BUGS, WIDE
from insp.campaign.replay import REGRESSION_SUITE
from insp.cases.batches import drawn
from insp.shrinking.shrink import SECONDS
from insp.shrinking.triage import shrink_failure
from strategies.limits import Limits

if __name__ == "__main__":
    for bug in BUGS:
        if bug not in WIDE and not (folder := REGRESSION_SUITE / bug.replace("_", "-")).exists():
            judge = judge_of(BUGS[bug])
            _, failure = first_failure(judge, drawn(Limits(), 0, BUDGET))
            instance = shrink_failure(judge, failure, Limits(), SECONDS).outcome.instance
            folder.mkdir(parents=True)
            insp.write(folder / "instance.json", instance)
            insp.write(folder / "expected.json", insp.solve(instance))
            print(
                folder.name, len(instance.terminals), "terminals", len(instance.tree) + 1, "nodes"
            )
