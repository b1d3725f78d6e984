"""Measure insp. Run this from the checkout; docs/benchmarks.md has the figures."""

import os
from argparse import ArgumentParser
from pathlib import Path
from pkgutil import resolve_name

from benchmarks import bugs

# From each command to its parts, of which the first is the default. A part is a function that takes
# the options. It is imported on demand, as some need igraph or matplotlib.
PARTS = {
    "detect": {
        "early": "detect.early:early",
        "shrink": "detect.shrinking:with_insp",
        "hypothesis": "detect.shrinking:with_hypothesis",
        "classes": "detect.special:classes",
        "ratios": "detect.special:ratios",
        "theorems": "detect.verdicts:theorems",
        "proofs": "detect.verdicts:proofs",
        "stress": "detect.verdicts:stress",
        "regression": "detect.regression:extend",
    },
    "triage": {"singles": "triage:singles", "pairs": "triage:pairs"},
    "speed": {
        "versions": "speed.beside:campaigns_and_certifying",
        "versions-large": "speed.beside:large",
        "certify": "speed.certifying:beside_peers",
        "scale": "speed.certifying:scale",
        "hard": "speed.certifying:hard_answers",
        "proofs": "speed.certifying:proofs",
        "folders": "speed.folders:folders",
        "plot": "speed.plot:plot",
        "solve": "speed.solving:solve",
        "classes": "speed.solving:classes",
        "augment": "speed.solving:augment",
        "ilp": "speed.solving:ilp",
        "fuzz": "speed.plain:beside_plain_harness",
        "jobs": "speed.campaigns:jobs",
        "memory": "speed.campaigns:memory",
        "persistent": "speed.campaigns:persistent",
    },
    "mutate": {"example": "mutate.example:example", "checker": "mutate.checker:checker"},
}
# The parts that take these options. With no such part, the option is refused.
TAKEN_BY = {
    "beside": {"early", "singles", "pairs", "versions", "versions-large"},
    "quick": {"early", "versions"},
}


def _add_beside(add):
    add(
        "--beside",
        type=Path,
        metavar="FOLDER",
        help="also run another insp: its checkout, or an environment in which it is installed",
    )


def _add_scale(add):
    add("--scale", type=float, default=1.0, help="multiply the fixed sizes and times by this")


def _add_bugs(add):
    add("--bugs", nargs="+", metavar="NAME", help="only these bugs, or pairs")


def _add_seeds(add):
    add("--seeds", nargs="+", type=int, default=list(range(10)), metavar="SEED", help="(0 to 9)")


def _detect_options(add):
    add("--set", nargs="+", choices=bugs.SETS, dest="sets", help="early: only these sets")
    _add_bugs(add)
    _add_seeds(add)
    add("--cases", type=int, help="early: give up after so many (1000)")
    _add_beside(add)
    add("--quick", action="store_true", help="early: by default, the set planted and 500 cases")
    _add_scale(add)


def _triage_options(add):
    add("--set", choices=bugs.SETS, default="blind")
    _add_bugs(add)
    add("--seed", type=int, default=1)
    add("--examples", type=int, default=500)
    _add_beside(add)
    add("--known", action="store_true", help="singles: also try --known on the next seed")
    add("--keep", type=Path, metavar="DIR", help="singles: save the printed findings there")


def _speed_options(add):
    _add_beside(add)
    add("--quick", action="store_true", help="versions: fewer turns and smaller instances")
    _add_scale(add)


def _mutate_options(add):
    _add_seeds(add)
    _add_scale(add)
    add("--files", nargs="+", type=_relative, metavar="FILE", help="checker: (most of certify)")
    add("--tests", nargs="+", default=["tests/certify"], metavar="PATH", help="checker: its tests")
    add("--record", type=Path, default=Path("build/mutation.json"), help="checker: keeps outcomes")
    add("--survivors", action="store_true", help="checker: skip mutants recorded as killed")
    add("--seconds", type=float, default=float("inf"), help="checker: the time for one mutant")


def _relative(name):
    return Path(os.path.relpath(name))


COMMANDS = {
    "detect": ("how soon bugs are found, and how far they are shrunk", _detect_options),
    "triage": ("whether findings say what is so, and keep two bugs apart", _triage_options),
    "speed": ("how fast certifying, solving and campaigns are", _speed_options),
    "mutate": ("which changes to a solver or to the checker go unnoticed", _mutate_options),
}


def _parser():
    parser = ArgumentParser("python -m benchmarks", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (purpose, add_options) in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose)
        listed = ", ".join(PARTS[name])
        command.add_argument("parts", nargs="*", metavar="PART", help=f"{listed} (the first)")
        add_options(command.add_argument)
    return parser


def main(words=None):
    """Run the parts that the command line names."""
    parser = _parser()
    options = parser.parse_args(words)
    parts = PARTS[options.command]
    chosen = options.parts or list(parts)[:1]
    for name in chosen:
        if name not in parts:
            parser.error(f"{options.command} has no part {name!r}; choose from {', '.join(parts)}")
    for option, takers in TAKEN_BY.items():
        if getattr(options, option, None) and takers.isdisjoint(chosen):
            parser.error(f"--{option} has no effect on {', '.join(chosen)}")
    for name in chosen:
        resolve_name(f"benchmarks.{parts[name]}")(options)


if __name__ == "__main__":
    main()
