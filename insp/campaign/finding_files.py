"""The files in a finding's folder. ``store`` decides when they are written, and holds the lock."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from certify import Instance, InvalidInput, NoProof
from certify.proofs.proving import proof_of
from insp import __version__, evidence
from insp.campaign import findings
from insp.campaign.findings import FORMAT, OTHERS, Finding, OtherCase, other_file
from insp.campaign.known import OffBy
from insp.campaign.pasteable import as_pytest_file
from insp.campaign.summary import Seen
from insp.formats import dimacs, jsonio, proofs
from insp.formats.output import write_file, writing
from insp.shrinking.needs import Needs, widened
from insp.shrinking.triage import Shrunk
from insp.solving import solve_and_report
from insp.targets.codecs import OwnFormat
from insp.targets.judge import Outcome, in_own_terms
from insp.targets.milp.codecs import model_file
from insp.targets.target import Target

Record = dict[str, Any]  # the contents of finding.json
MOST_FAILING = 40  # unshrunk cases: a bug behind one failure in ten is nearly always among them
_MOST_PASSING = 60  # every campaign with --known runs them first
_SECONDS = 5  # for the expected answer, and for the proof


class Source(NamedTuple):
    """The campaign from which a finding comes."""

    target: Target
    seed: int | None
    campaign: str
    case_flags: str
    test: str


def write_record(folder: Path, data: Record) -> None:
    write_file(folder / "finding.json", jsonio.document(data))


def write_original(place: Path, failure: Outcome) -> None:
    write_file(place / "original.json", jsonio.write(failure.instance))
    write_file(place / "original-output.txt", _output(failure))
    if failure.earlier:
        write_file(place / "earlier.json", _listed(failure.earlier))


def write_case(place: Path, folder: Path, shrunk: Shrunk, source: Source) -> Record:
    """Write a failure's files into ``place``, which will be ``folder``, and return its record."""
    failure = shrunk.outcome
    assert failure.identity
    fault, signature, frames = failure.identity
    needs = None if shrunk.needs is None else dict(shrunk.needs.least)
    shown = _write_evidence(place, folder, shrunk, source.target)
    _write_passing(place, shrunk)
    return {
        "format": FORMAT,
        "fault": fault,
        "signature": signature,
        **shown,
        "shrunk": shrunk.finished,
        "first_case": None,
        "others": [],
        "needs": _phrases(shrunk),
        "traits": needs,
        "support": {"failures": 1, "fresh_failures": 0, "without": shrunk.without},
        "also": [],
        "stands_for": {
            "faults": [[fault, signature]],
            "frames": list(frames) if fault == "crash" else None,
            "traits": needs,
            "established": needs or {},
            "off_by": OffBy.of(failure)._asdict(),
            "share": 1,
            "covers_its_campaign": True,
        },
        "solver": source.target.stored(),
        "solver_version": failure.run.version or None,
        "cases": source.case_flags or None,
        "test": source.test or None,
        "seed": source.seed,
        "campaign": source.campaign,
        "version": __version__,
    }


def replace_case(folder: Path, old: Record, shrunk: Shrunk, source: Source) -> Record:
    """Write a better case over the stored one, and keep what is not about that case."""
    new = write_case(folder, folder, shrunk, source)
    new["signature"] = old["signature"]
    new["test"] = old.get("test")
    if old.get("first_case") is not None:
        new["first_case"] = old["first_case"]
        new["seed"] = old["seed"]
    if old["campaign"] == source.campaign:
        worst = OffBy(**new["stands_for"]["off_by"]).or_worse(OffBy(**old["stands_for"]["off_by"]))
        new["stands_for"]["off_by"] = worst._asdict()
    return new


def refresh(folder: Path, old: Record, shrunk: Shrunk, source: Source) -> Record:
    """Write what today's solver does on the stored case, and leave what the finding excuses."""
    shown = _write_evidence(folder, folder, shrunk, source.target)
    return old | shown | {"solver": source.target.stored()}


def write_others(folder: Path, data: Record, others: Sequence[OtherCase]) -> None:
    """Write the other cases, and then the record, which must never name a missing file."""
    if others:
        with writing(folder / OTHERS):
            (folder / OTHERS).mkdir(exist_ok=True)
    listed = []
    for number, other in enumerate(others, 1):
        write_file(folder / other_file(number), jsonio.write(other.instance))
        listed.append(
            {
                "instance": other_file(number),
                "message": other.message,
                "traits": dict(other.needs.least),
                "excuses": None if other.excuses is None else dict(other.excuses.least),
            }
        )
    write_record(folder, data | {"others": listed})
    number = len(others) + 1
    while (folder / other_file(number)).exists():
        (folder / other_file(number)).unlink()
        number += 1


def add_failing(stored: Finding, failing: Iterable[Instance]) -> None:
    """Keep more unshrunk failures, since a second bug may hide among those that look alike."""
    before = stored.listed("failing.json")
    named = stored.cases()
    new = [case for case in dict.fromkeys(failing) if case not in named]
    if new and len(before) < MOST_FAILING:
        write_file(stored.folder / "failing.json", _listed([*before, *new][:MOST_FAILING]))


def widen(stored: Finding, seen: Seen, unlike: Sequence[Instance], source: Source) -> None:
    """Make the finding stand for every failure that its own campaign has counted for it."""
    data = findings.record(stored.folder)
    stands_for = data.get("stands_for") or {}
    if not stands_for.get("covers_its_campaign"):
        return  # an earlier release saved it, and this campaign has not shrunk it further
    stands_for["off_by"] = OffBy(**stands_for["off_by"]).or_worse(seen.off_by)._asdict()
    data["support"]["failures"] = max(data["support"]["failures"], seen.hits)
    data["support"]["fresh_failures"] = max(data["support"]["fresh_failures"], seen.numbered)
    if seen.first is not None and stored.seed == source.seed:
        data["first_case"] = min(seen.first, stored.first_case or seen.first)
    if stands_for["traits"] is not None:
        others = [other for other in data["others"] if other["excuses"] is not None]
        bounds = [Needs.of(stands_for["traits"]), *(Needs.of(o["excuses"]) for o in others)]
        for case in unlike:
            bounds = widened(bounds, case)
        stands_for["traits"] = dict(bounds[0].least)
        stands_for["established"] = dict(bounds[0].least)
        for other, bound in zip(others, bounds[1:], strict=True):
            other["excuses"] = dict(bound.least)
    write_record(stored.folder, data)


def _phrases(shrunk: Shrunk) -> list[str]:
    if shrunk.needs_earlier:
        count = len(shrunk.outcome.earlier)
        hedge = "" if shrunk.finished or count == 1 else "up to "
        return [f"{hedge}{evidence.plural(count, 'earlier case')} in the same process"]
    least = shrunk.needs.least if shrunk.needs else ()
    tested = Needs.of({key: amount for key, amount in least if key in shrunk.without})
    return list(tested.phrases(shrunk.outcome.instance).values())


def _write_passing(place: Path, shrunk: Shrunk) -> None:
    """Keep cases that passed, first those that the finding would excuse if they failed."""
    needs = shrunk.needs or Needs()
    passing = sorted(shrunk.sample.passing, key=lambda case: not needs.met_by(case))
    if passing:
        write_file(place / "passing.json", _listed(passing[:_MOST_PASSING]))


def _write_evidence(place: Path, folder: Path, shrunk: Shrunk, target: Target) -> Record:
    """Write the files about one failing case, and return their part of the record."""
    failure = shrunk.outcome
    assert failure.identity
    told = in_own_terms(failure, target)
    replay = target.replay_command(folder)
    story = _story(told, failure.instance, target)
    if shrunk.needs_earlier:
        story += evidence.earlier(failure.earlier)
    report = {} if failure.report is None else failure.report.to_dict()
    report |= {"verdict": "rejected", "fault": failure.identity.fault, "message": failure.message}
    expected, certified = solve_and_report(
        failure.instance, "auto", target.fractional, time_limit=_SECONDS
    )
    answer = failure.run.answer
    files: dict[str, str | bytes | None] = {
        "instance.json": jsonio.write(failure.instance),
        "output.txt": _output(failure),
        "stderr.txt": failure.run.errors,
        "report.json": jsonio.document(report),
        "report.txt": story,
        "replay.sh": os.fsencode(f"#!/bin/sh\n{replay}\n"),  # paths keep their bytes
        "sequence.json": _listed(failure.earlier) if failure.earlier else None,
        "answer.json": None if answer is None else jsonio.write_as_claimed(answer),
        "expected.json": jsonio.write(expected) if certified else None,
        "proof.json": _proof(failure, target),
        **_inputs(folder, shrunk, target),
    }
    for name, content in files.items():
        if content is None:
            (place / name).unlink(missing_ok=True)
        else:
            write_file(place / name, content)
    return {
        "message": told.message,
        "passes_if": [
            {"change": change.words, "instance": jsonio.instance_data(change.instance)}
            for change in shrunk.nearby.passes_if
        ],
        "still_fails": [
            {"topic": topic, "change": words, "instance": jsonio.instance_data(instance)}
            for words, instance, topic in shrunk.nearby.still_fails
        ],
        "replay": replay,
    }


def _inputs(folder: Path, shrunk: Shrunk, target: Target) -> dict[str, str | bytes]:
    """Return the files with which the failure can be shown to someone who does not have insp."""
    failure = shrunk.outcome
    assert failure.identity
    instance = failure.instance
    files: dict[str, str | bytes] = {}
    if target.io == "text":
        files["input.txt"] = OwnFormat(target).write(instance)
    if target.persistent:
        cases = (*failure.earlier, instance) if shrunk.needs_earlier else (instance,)
        files["stream.txt"] = b"".join(OwnFormat(target).write(case) for case in cases)
    if target.is_milp:
        files.update([model_file(instance, target)])
    elif target.command is None and not target.rerun:
        fault = failure.identity.fault
        files.update([as_pytest_file(folder.name, fault, target, instance, failure.earlier)])
    return files


def _proof(failure: Outcome, target: Target) -> str | None:
    """Prove the answer wrong as it reads back from its file, where a cost may be rounded."""
    answer = failure.run.answer
    if answer is None or failure.report is None:
        return None
    with suppress(NoProof, InvalidInput):
        stored = jsonio.realization_from(jsonio.loads(jsonio.write_as_claimed(answer)))
        proof = proof_of(failure.report, failure.instance, stored, target.fractional, _SECONDS)
        return proofs.write(proof)
    return None


def _story(told: Outcome, instance: Instance, target: Target) -> str:
    assert told.identity
    run = told.run
    question = None
    if target.reads_text:
        question = evidence.text_input(OwnFormat(target).write(instance), dimacs.scale_of(instance))
    errors = run.crash.excerpt if run.crash and run.crash.excerpt else run.errors
    return evidence.failure(
        told.identity.fault, told.message, told.instance, run.answer, told.report, errors, question
    )


def _listed(instances: Iterable[Instance]) -> str:
    """Write a JSON list with one instance to a line."""
    return "[\n" + ",\n".join(jsonio.line(instance).rstrip() for instance in instances) + "\n]\n"


def _output(failure: Outcome) -> bytes | str:
    run = failure.run
    return run.output or (jsonio.write(run.answer) if run.answer else "")
