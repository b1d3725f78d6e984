"""Rediscover Remark 2: with existing links, the fractional optimum need not be half-integral.

python examples/remark2.py
"""

from fractions import Fraction

from hypothesis import Phase, find, settings

import certify
import insp
import strategies

SEARCH = settings(max_examples=500_000, phases=[Phase.generate], database=None, derandomize=True)


def beyond_halves(instance: certify.Instance) -> bool:
    """With whole lengths, any half-integral answer costs a multiple of 1/2."""
    return Fraction(insp.solve(instance, fractional=True).cost).denominator > 2


def main() -> None:
    trees = strategies.trees(8, 12, shapes=["binary", "balanced", "caterpillar"])
    cases = strategies.instances(trees=trees, max_requirement=7, max_length=100, existing=True)
    instance = insp.shrink(
        find(cases, beyond_halves, settings=SEARCH), beyond_halves, time_limit=60
    )
    print(
        f"{len(instance.terminals)} terminals: optimum {insp.solve(instance, fractional=True).cost}"
    )
    for field in ("tree", "terminals", "requirements", "existing"):
        print(f"  {field:<14}{getattr(instance, field)}")


if __name__ == "__main__":
    main()
