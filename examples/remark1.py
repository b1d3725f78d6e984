"""Rediscover Remark 1: where an edge has R < 2, the closed form may be out of reach.

python examples/remark1.py
"""

from hypothesis import Phase, find, settings

import certify
import insp
import strategies

SEARCH = settings(max_examples=100_000, phases=[Phase.generate], database=None, derandomize=True)


def out_of_reach(instance: certify.Instance) -> bool:
    answer = insp.solve(instance)
    return answer.cost != certify.check(instance, answer, ilp=False).closed_form


def out_of_reach_across_zero(instance: certify.Instance) -> bool:
    """The paper's kind: every terminal needs links, and the only low edges have R = 0."""
    needy = {name for u, v, required in instance.requirements if required for name in (u, v)}
    return (
        len(needy) == len(instance.terminals)
        and 1 not in insp.cut_requirements(instance).values()
        and out_of_reach(instance)
    )


def main() -> None:
    cases = strategies.instances(max_terminals=7, max_requirement=5, max_length=9, outside=True)
    for wanted in (out_of_reach, out_of_reach_across_zero):
        instance = insp.shrink(find(cases, wanted, settings=SEARCH), wanted, time_limit=60)
        report = certify.check(instance, insp.solve(instance))
        print(f"{len(instance.terminals)} terminals:", end=" ")
        print(f"closed form {report.closed_form}, optimum {report.cost}")
        print(f"  tree          {instance.tree}\n  requirements  {instance.requirements}")


if __name__ == "__main__":
    main()
