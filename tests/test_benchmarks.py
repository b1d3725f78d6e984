"""Each planted bug is what its record says, and each command of the benchmarks runs."""

import subprocess
import sys
from importlib import import_module
from pkgutil import resolve_name
from random import Random

import pytest

import insp
from benchmarks import bugs, planted
from benchmarks.__main__ import PARTS, main
from benchmarks.bugs import more_slips, shortcuts, slips, solver
from benchmarks.bugs.record import PlantedBug, is_right

BUGS = {f"{name}.{bug.name}": bug for name in bugs.SETS for bug in bugs.load(name).BUGS.values()}


def each(keep=lambda bug: True):
    chosen = [pytest.param(bug, id=name) for name, bug in BUGS.items() if keep(bug)]
    return pytest.mark.parametrize("bug", chosen)


def named_solver(set_name, name):
    module, function = bugs.solver_name(set_name, name).split(":")
    return getattr(import_module(module), function)


@each()
def test_a_bug_fails_on_its_witness_which_a_right_solver_passes(bug):
    last = bug.witness[-1]
    assert bug.fails(*bug.witness)
    assert is_right(last, insp.solve(last, check=False))
    assert bug.fewest in (None, len(last.terminals))


@each(lambda bug: "stateful" in bug.tags)
def test_a_stateful_bug_needs_the_earlier_call(bug):
    assert not bug.fails(bug.witness[-1])


@each(lambda bug: bug.trigger)
def test_a_trigger_draws_another_witness(bug):
    assert any(bug.draw_witness(Random(seed)) for seed in range(3))


@pytest.mark.parametrize("right", [solver.Solver, slips.Right, more_slips.Right, shortcuts.Right])
def test_the_solver_without_a_bug_passes_the_witnesses(right):
    for bug in [*slips.BUGS.values(), *more_slips.BUGS.values(), *shortcuts.BUGS.values()]:
        assert is_right(bug.witness[-1], solver.solve(right, bug.witness[-1]))


@pytest.mark.parametrize("name", bugs.SETS)
def test_each_bug_and_pair_can_be_named_as_a_solver(name):
    module = bugs.load(name)
    for bug in module.BUGS.values():
        assert named_solver(name, bug.name) is bug.solve
    for pair_name, pair in module.PAIRS.items():
        both = PlantedBug(pair_name, named_solver(name, pair_name), ())
        assert all(both.fails(*module.BUGS[bug].witness) for bug in pair)


def test_stored_findings_can_name_a_planted_bug():
    assert planted.last_pair_wins is BUGS["planted.last_pair_wins"].solve


@pytest.mark.slow
def test_every_part_can_be_imported():
    for parts in PARTS.values():
        assert all(callable(resolve_name(f"benchmarks.{part}")) for part in parts.values())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("detect --bugs nothing", "'nothing' is not among"),
        ("speed", "--beside"),
        ("speed --beside docs", "neither a checkout"),
        ("triage pairs --set slips", "no pairs"),
    ],
)
def test_what_cannot_be_measured_is_refused(line, message):
    with pytest.raises(SystemExit, match=message):
        main(line.split())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("detect --bugs half_integral --seeds 1 --cases 30 --beside .", "| 1.00 |"),
        ("triage --bugs bug12 --examples 60", "ours: 1 bugs, 1 found"),
        ("speed versions-large --scale 0.0001 --beside .", "| Geometric mean |"),
        ("mutate --seeds 1 --scale 0.01", "30 mutants"),
    ],
)
def test_a_command_runs_at_a_tiny_size(root, line, expected):
    command = [sys.executable, "-m", "benchmarks", *line.split()]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert expected in done.stdout
