"""A finding, as it is read from its folder, whichever release saved it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from certify import Instance, InvalidInput, Realization
from certify.arithmetic import exact
from insp.campaign.known import Bound, OffBy, Scope
from insp.formats import jsonio
from insp.formats.files import located, read_text
from insp.shrinking.needs import Needs
from insp.targets import crashes
from insp.targets.judge import Identity
from insp.targets.target import Target

FORMAT = "insp-finding/1"
OTHERS = "others"  # the folder of a finding's other cases
UNACCEPTED = "not-known.txt"  # marks a finding that a campaign saved among the known ones
ORIGINAL = "the case as it was found, original.json"
_UNNAMED_STRATEGY = "--strategy given"  # which may stand for any
_ALWAYS_STORED = ("name", "command", "fractional", "rerun")


class OtherCase(NamedTuple):
    instance: Instance
    message: str
    needs: Needs
    excuses: Needs | None  # None if a later campaign added it, since that must widen nothing


@dataclass(frozen=True)
class Finding:
    folder: Path
    identity: Identity
    signature: str  # as it is reported: with the callers, if that alone tells it from another
    message: str
    instance: Instance
    original: Instance
    others: tuple[OtherCase, ...]
    shrunk: bool
    passes_if: tuple[dict[str, Any], ...]  # each has the words under "change", and an "instance"
    still_fails: tuple[dict[str, Any], ...]  # the same, and what was changed under "topic"
    needs: Needs | None  # None if it was never shrunk, or nothing was learnt
    phrases: tuple[str, ...]  # its needs in words
    without: dict[str, int]  # by need: cases without it that did not fail
    also: tuple[str, ...]  # other faults that an earlier release took for the same bug
    scope: Scope  # what it stands for, which no later campaign widens
    settings: dict[str, Any]  # of its target, as stored
    campaign: str
    seed: int | None
    first_case: int | None  # the number of the first case of that seed which failed so
    replay: str
    version: str  # of a MILP solver
    case_flags: str  # the flags that said which cases its solver takes, if not all
    test: str  # the pytest test that saved it, if that is recorded

    @property
    def key(self) -> str:
        return str(self.folder)

    @property
    def label(self) -> str:
        return str(self.settings["command"] or self.settings["name"])

    def is_foreign_to(self, test: str) -> bool:
        """Return whether it may be another pytest test's. Outside pytest, ``test`` is empty."""
        if not test:
            return False
        if self.test:
            return self.test != test
        return self.case_flags == _UNNAMED_STRATEGY

    def recorded_target(self) -> Target:
        if self.settings["rerun"]:
            cause = f"its solver has no name; give one, or run: {self.replay}"
            raise InvalidInput(f"{self.folder / 'finding.json'}: {cause}")
        return self.target()

    def target(self) -> Target:
        """Return its settings. A function that had no name becomes the built-in solver."""
        with located(str(self.folder / "finding.json")):
            try:
                return Target.from_stored(self.settings)
            except (TypeError, ValueError, AttributeError) as error:
                raise InvalidInput(f"its solver is unusable: {error}") from None

    def answer(self) -> Realization | None:
        with located(str(self.folder / "answer.json")):
            stored = self.text("answer.json")
            return jsonio.realization_from(jsonio.loads(stored)) if stored else None

    def cases(self) -> dict[Instance, str]:
        """Return every case on which it has failed, the shrunk ones first, with its name."""
        named = {self.instance: "the shrunk case, instance.json"}
        for number, other in enumerate(self.others, 1):
            named.setdefault(other.instance, f"another shrunk case, {other_file(number)}")
        named.setdefault(self.original, ORIGINAL)
        for number, case in enumerate(self.listed("failing.json"), 1):
            named.setdefault(case, f"a case as it was found, number {number} of failing.json")
        return named

    def listed(self, name: str) -> list[Instance]:
        """Read one of the folder's lists of cases. One that is missing is empty."""
        with located(str(self.folder / name)):
            listed = jsonio.loads(self.text(name) or "[]")
            if not isinstance(listed, list):
                listed = [listed]
            return list(map(jsonio.instance_from, listed))

    def text(self, name: str) -> str:
        """Read one of the folder's files. One that is missing is empty."""
        file = self.folder / name
        return file.read_text("utf-8", "replace") if file.exists() else ""


def other_file(number: int) -> str:
    return f"{OTHERS}/{number}.json"


def folders(root: Path) -> list[Path]:
    """Return the finding that ``root`` is, or those that it holds."""
    if (root / "finding.json").exists():
        return [root]
    return sorted(f.parent for f in root.glob("*/finding.json") if f.parent.name[0] != ".")


def load(folder: Path) -> Finding:
    instance = _instance(folder / "instance.json")
    original = _instance(folder / "original.json")
    data = record(folder)
    listed = data.get("others")
    count = len(listed) if isinstance(listed, list) else 0
    others = [_instance(folder / other_file(number + 1)) for number in range(count)]
    with located(str(folder / "finding.json")):
        try:
            finding = _finding(folder, data, instance, original, others)
            scope = _scope(finding, data)
        except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
            raise InvalidInput(f"not a whole finding: {error} is missing or wrong") from None
    return replace(finding, scope=replace(scope, cases=frozenset(finding.cases())))


def record(folder: Path) -> dict[str, Any]:
    """Read ``finding.json`` as it is."""
    with located(str(folder / "finding.json")):
        return dict(jsonio.require_format(_json(folder / "finding.json"), FORMAT, "fault"))


def _json(file: Path) -> Any:
    return jsonio.loads(read_text(file, None, lambda note: None))


def _instance(file: Path) -> Instance:
    with located(str(file)):
        return jsonio.instance_from(_json(file))


def _finding(
    folder: Path,
    data: dict[str, Any],
    instance: Instance,
    original: Instance,
    others: list[Instance],
) -> Finding:
    stands_for = data.get("stands_for") or {}
    fault = str(data["fault"])
    signature = str(data["signature"])
    frames = tuple(map(str, stands_for.get("frames") or ()))
    identity = Identity(fault, signature.removesuffix(callers(frames)), frames)
    other_cases = tuple(
        OtherCase(case, str(about["message"]), _needs(about["traits"]), _bound(about["excuses"]))
        for case, about in zip(others, data.get("others", ()), strict=True)
    )
    first_case = data.get("first_case")
    return Finding(
        folder=folder,
        identity=identity,
        signature=signature,
        message=data["message"],
        instance=instance,
        original=original,
        others=other_cases,
        shrunk=data["shrunk"],
        passes_if=_changes(data.get("passes_if", ()), "change"),
        still_fails=_changes(data.get("still_fails", ()), "topic"),
        needs=_bound(data.get("traits")),
        phrases=tuple(map(str, data.get("needs", ()))),
        without=_whole((data.get("support") or {}).get("without", {})),
        also=tuple(sorted({str(other) for other, _ in data.get("also", ())} - {fault})),
        scope=Scope(str(folder), frozenset([identity])),
        settings=data["solver"] | {key: data["solver"][key] for key in _ALWAYS_STORED},
        campaign=data["campaign"],
        seed=data["seed"],
        first_case=None if first_case is None else int(first_case),
        replay=data["replay"],
        version=str(data.get("solver_version") or ""),
        case_flags=str(data.get("cases") or ""),
        test=str(data.get("test") or ""),
    )


def callers(frames: tuple[str, ...]) -> str:
    """Return the ending of a signature that must be told from one with the same place."""
    return f", called from {', '.join(frames[1:]) or 'no other line of the solver'}"


def _changes(listed: Any, words: str) -> tuple[dict[str, Any], ...]:
    return tuple(change | {words: str(change[words])} for change in listed)


def _scope(finding: Finding, data: dict[str, Any]) -> Scope:
    """Work out what the finding excuses, from as much as its release has recorded."""
    stands_for = data.get("stands_for") or {}
    scope = finding.scope
    if stands_for.get("off_by"):
        scope = replace(scope, off_by=OffBy(**_whole(stands_for["off_by"])))
    is_current = stands_for.get("covers_its_campaign", False)
    if not is_current:
        scope = _with_older_identities(scope, finding, data)
    needs = _bound(stands_for["traits"] if stands_for else data.get("traits"))
    was_shrunk = finding.shrunk or needs is not None or finding.instance != finding.original
    if not was_shrunk:
        return scope
    if finding.identity.is_flaky or (finding.identity.frames and needs is not None):
        # A flaky failure cannot be varied, and frames say more about a crash than traits do.
        return replace(scope, bounds=(Bound(finding.instance, Needs()),))
    bounds = [] if needs is None else [Bound(finding.instance, needs)]
    for other in finding.others:
        if other.excuses is not None:
            bounds.append(Bound(other.instance, other.excuses))
    if is_current:
        return replace(scope, bounds=tuple(bounds))
    established = _needs(stands_for.get("established", {}))
    return replace(scope, bounds=tuple(bounds), on_trial=Bound(finding.instance, established))


def _with_older_identities(scope: Scope, finding: Finding, data: dict[str, Any]) -> Scope:
    """An earlier release could list several faults, and may have read a crash less well."""
    own = [finding.identity.fault, finding.identity.signature]
    listed = (data.get("stands_for") or {}).get("faults") or [own, *data.get("also", ())]
    identities = set()
    signatures = set()
    for fault, signature in listed:
        if fault != "crash":
            identities.add(Identity(str(fault), str(signature)))
        elif [fault, signature] != own or not finding.identity.frames:
            signatures.add(str(signature))
    if finding.identity.frames:
        identities.add(finding.identity)
    if finding.identity.fault == "crash":
        crash = crashes.of_log(finding.text("stderr.txt").encode())
        if crash and crash.frames:
            identities.add(Identity("crash", crash.signature, tuple(crash.frames)))
            if crash.signature != finding.identity.signature:  # which was too vague, or wrong
                signatures.discard(finding.identity.signature)
    return replace(scope, identities=frozenset(identities), signatures=frozenset(signatures))


def _whole(numbers: dict[str, Any]) -> dict[str, int]:
    return {key: int(exact(number)) for key, number in numbers.items()}


def _needs(traits: dict[str, Any]) -> Needs:
    return Needs.of(_whole(traits))


def _bound(traits: dict[str, Any] | None) -> Needs | None:
    return None if traits is None else _needs(traits)
