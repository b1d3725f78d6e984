"""The public functions that only pass their arguments to the layers below."""

import warnings
from collections.abc import Sequence
from typing import Any

from certify import Instance, Realization
from certify import verify as verify
from certify.arithmetic import Number
from certify.proofs import proving
from insp.formats import jsonio, proofs
from insp.formats.files import StrPath
from insp.formats.inputs import Inputs
from insp.formats.keywords import reject_unknown_keywords
from insp.formats.options import Paths, ReadOptions
from insp.formats.output import write_file
from insp.solvers.classes import rivals


def _warn(note: str) -> None:
    warnings.warn(note, stacklevel=2)


@reject_unknown_keywords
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
    """Read an instance from any file that the commands read. Its contents decide the format.

    A tree or a cost matrix needs ``requirement``, which holds between all terminals, or a file of
    ``requirements``. Each keyword does what the flag of the same name does.

    Every choice that is made on your behalf is a warning, and so is a keyword without effect.
    A file that is unclear raises ``InvalidInput``, which names the file, the place and the cause.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "tree.newick")
    ...     _ = path.write_text("(a:1,b:2);")
    ...     read_instance(path, requirement=3).requirements
    (('a', 'b', 3),)
    """
    options = ReadOptions.from_keywords(
        default_length=default_length,
        columns=columns,
        tree=tree,
        clamp_negative=clamp_negative,
        tolerance=tolerance,
        encoding=encoding,
        decimal=decimal,
        round_up=round_up,
        node_names=node_names,
        root_parent=root_parent,
    )
    inputs = Inputs(Paths(path, requirements, existing_links), options, _warn)
    return inputs.read_instance(requirement)


@reject_unknown_keywords
def read_realization(
    path: StrPath,
    instance: Instance,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    node_names: str | None = None,
) -> Realization:
    """Read an answer to the instance: JSON, text, a table, a graph or a MILP solver's solution.

    The answer is not judged. Keywords, warnings and errors are as for ``read_instance``.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "links.csv")
    ...     _ = path.write_text("a,b,3")
    ...     read_realization(path, Instance([("a", "b", 1)])).links
    (('a', 'b', 3),)
    """
    options = ReadOptions.from_keywords(
        columns=columns, encoding=encoding, decimal=decimal, node_names=node_names
    )
    inputs = Inputs(Paths(instance=None, answer=path), options, _warn)
    return inputs.read_answer(instance).realization


@reject_unknown_keywords
def write(path: StrPath, item: Instance | Realization | dict[str, Any]) -> None:
    """Write an instance, a realization or a proof as JSON, with every digit of every number.

    The file is replaced in one step. If it cannot be written, this raises ``InvalidInput``.

    >>> import pathlib, tempfile
    >>> instance = Instance([("a", "b", "1/3")], requirements=[("a", "b", 2)])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "instance.json")
    ...     write(path, instance)
    ...     read_instance(path) == instance
    True
    """
    text = proofs.write(item) if isinstance(item, dict) else jsonio.write(item)
    write_file(path, text)


def prove(
    instance: Instance, answer: Realization, *, fractional: bool = False, time_limit: float = 30
) -> dict[str, Any]:
    """Return a proof that the answer is optimal, or that it is wrong, for ``verify`` to check.

    This is ``certify.prove``, with our solvers to give the cheaper answer that refutes a dear one.
    If no proof is found, it raises ``NoProof``.

    >>> instance = Instance([("a", "b", 1)], requirements=[("a", "b", 2)])
    >>> answer = Realization([("a", "b", 3)])
    >>> verify(instance, answer, prove(instance, answer)).fault
    'suboptimal'
    """
    others = rivals(instance, fractional)
    return proving.prove(
        instance, answer, fractional=fractional, time_limit=time_limit, rivals=others
    )
