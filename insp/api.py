"""The public functions that only pass their arguments to the layers below."""

import warnings
from collections.abc import Sequence
from typing import Any

from certify import Instance, Realization
from certify import verify as verify
from certify.arithmetic import Number
from certify.proofs import proving
from insp.formats import answers, column_choices, jsonio, keywords, load, proofs
from insp.formats.files import StrPath, write_file
from insp.formats.options import DECIMAL_MARKS, OF_ANY_FILE, OF_INSTANCES, ROOT_PARENTS, Options
from insp.solvers.classes import rivals


def _warn(note: str) -> None:
    warnings.warn(note, stacklevel=2)


@keywords.spelt_rightly
def read_instance(
    path: StrPath,
    *,
    requirement: int | None = None,
    requirements: StrPath | None = None,
    tree: int | str | None = None,
    clamp_negative: bool = False,
    default_length: Number | float | None = None,
    tolerance: Number | float = 0,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    round_up: bool = False,
    existing_links: StrPath | None = None,
    node_names: str | None = None,
    root_parent: str | None = None,
) -> Instance:
    """Read any file that the commands read. The arguments are their flags; notes are warnings."""
    length = None if default_length is None else keywords.amount("default_length", default_length)
    chosen = column_choices.for_all(columns, [path, requirements, existing_links], encoding)
    options = Options(
        tree=tree,
        clamp_negative=keywords.switch("clamp_negative", clamp_negative),
        default_length=length,
        tolerance=keywords.amount("tolerance", tolerance),
        encoding=encoding,
        decimal=keywords.choice("decimal", decimal, DECIMAL_MARKS),
        notify=_warn,
        columns=chosen,
        round_up=keywords.switch("round_up", round_up),
        node_names=node_names,
        root_parent=keywords.choice("root_parent", root_parent, ROOT_PARENTS),
    )
    instance = load.read_instance(
        path, options, requirement, requirements, existing_links=existing_links
    )
    if chosen:
        chosen.require_used()
    options.mention_unused((*OF_INSTANCES, *OF_ANY_FILE), [path, requirements, existing_links])
    return instance


@keywords.spelt_rightly
def read_realization(
    path: StrPath,
    instance: Instance,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    node_names: str | None = None,
) -> Realization:
    """Read an answer to the instance: JSON, text, a table, or a MILP solver's solution file."""
    chosen = column_choices.for_all(columns, [path], encoding)
    options = Options(
        encoding=encoding,
        decimal=keywords.choice("decimal", decimal, DECIMAL_MARKS),
        notify=_warn,
        columns=chosen,
        node_names=node_names,
    )
    realization = answers.read_realization(path, instance, options)
    if chosen:
        chosen.require_used()
    options.mention_unused(OF_ANY_FILE, [path])
    return realization


@keywords.spelt_rightly
def write(path: StrPath, item: Instance | Realization | dict[str, Any]) -> None:
    """Write an instance, a realization or a proof as JSON, atomically."""
    write_file(path, proofs.write(item) if isinstance(item, dict) else jsonio.write(item))


def prove(
    instance: Instance, answer: Realization, *, fractional: bool = False, time_limit: float = 30
) -> dict[str, Any]:
    """``certify.prove``, with our solvers to give the cheaper answer that refutes a dear one."""
    others = rivals(instance, fractional)
    return proving.prove(
        instance, answer, fractional=fractional, time_limit=time_limit, rivals=others
    )
