"""The cases of saved findings, which a campaign runs before it draws any."""

from collections.abc import Iterator, Sequence

from certify import Instance
from insp.campaign.findings import Finding
from insp.campaign.plan import Plan
from insp.campaign.tasks import Search
from insp.cases.batches import Listed


def searches(plan: Plan, saved: Sequence[Finding]) -> Iterator[Search]:
    """Yield this target's findings, then those of other targets that lie within the limits."""
    own = [finding for finding in saved if finding.label == plan.target.label]
    yield from _sequences(plan, own)
    own_cases = _own_cases(plan, own)
    if own_cases:
        yield Search(Listed(own_cases))
    if plan.strategy:  # there is no telling whether it could draw another target's case
        return
    others = [finding for finding in saved if finding.label != plan.target.label]
    cases = [finding.instance for finding in others] + [finding.original for finding in others]
    new = [case for case in dict.fromkeys(cases) if case not in own_cases]
    if within := tuple(filter(plan.limits.holds, new)):
        yield Search(Listed(within), plan.limits)


def _own_cases(plan: Plan, own: Sequence[Finding]) -> tuple[Instance, ...]:
    """Return the shrunk cases first, so that a bug which is still there keeps its folder."""
    listed = [(finding, finding.instance) for finding in own]
    listed += [(finding, case) for finding in own for case in finding.cases()]
    cases = []
    for finding, case in listed:
        beyond_limits = plan.saved_beyond_limits and case in (finding.instance, finding.original)
        if plan.may_run(case, finding.case_flags, beyond_limits):
            cases.append(case)
    return tuple(dict.fromkeys(cases))


def _sequences(plan: Plan, own: Sequence[Finding]) -> Iterator[Search]:
    """Yield the flaky findings, each with the cases that must come before it."""
    for finding in own:
        if not finding.identity.is_flaky:
            continue
        earlier = finding.listed("sequence.json")
        cases = [*earlier, finding.instance]
        if all(plan.may_run(c, finding.case_flags, plan.saved_beyond_limits) for c in cases):
            yield Search(Listed((finding.instance,)), after=tuple(earlier))
