"""Read the files of one command or call, and say which options none of them had a use for."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from certify import Instance, InvalidInput, Realization
from insp.formats import answers, load, sniff
from insp.formats.answers import Answer
from insp.formats.files import Notify, StrPath, decode, label, located, needs_encoding, read_bytes
from insp.formats.options import OF_ANY_FILE, OF_INSTANCES, ColumnChoice, Paths, ReadOptions
from insp.formats.reading import Reading, Record
from insp.formats.roles import Role
from insp.formats.sniff import Format
from insp.formats.tables.columns import SHOWN_LETTERS

_SHOWN_NAMES = 3  # enough to recognise which are meant
_IN_TURN = f"give --columns once for each table, in the order {', '.join(r.title for r in Role)}"


class Inputs:
    """The files that are read together. Each table is given its --columns before any is read."""

    def __init__(self, paths: Paths, options: ReadOptions, notify: Notify) -> None:
        self.paths = paths
        self.options = options
        self.record = Record()
        self._notify = notify
        self._peeked: dict[StrPath, bytes] = {}
        self._common_columns: ColumnChoice | None = None
        self._own_columns: dict[Role, ColumnChoice] = {}
        if len(options.columns) == 1:
            self._common_columns = self._columns_for_all()
        elif options.columns:
            self._own_columns = self._columns_in_turn()

    def read_instance(
        self, requirement: int | None = None, *, bare: bool = False, check_tolerance: bool = True
    ) -> Instance:
        """Read an instance, or a tree or cost matrix with its requirements and existing links.

        ``requirement`` is one between all terminals, and ``bare`` allows a tree without any.
        Without ``check_tolerance``, it is left to the caller to say if that had no effect.
        """
        instance = self._read_first_file(requirement, bare)
        if self.paths.requirements is not None:
            with self._opened(self.paths.requirements, Role.REQUIREMENTS) as (text, reading):
                instance = load.parse_requirements(text, instance, reading)
        if requirement is not None:
            instance = _required_everywhere(instance, requirement)
        if self.paths.existing_links is not None:
            with self._opened(self.paths.existing_links, Role.EXISTING) as (text, reading):
                instance = load.parse_existing(text, instance, reading)
        if instance.requirements:
            self._mention_inner_nodes(instance)

        finished = [name for name in OF_INSTANCES if check_tolerance or name != "tolerance"]
        if not self.paths.answer:  # else that may yet have a use for these
            self._require_columns_used()
            finished += OF_ANY_FILE
        self._mention_unused(finished, self.paths._replace(answer=None))
        return instance

    def read_answer(self, instance: Instance, path: StrPath | None = None) -> Answer:
        """Read the answer among the paths, or another one to the same instance."""
        if path is None:
            path = self._given()[Role.ANSWER]
        with located(label(path)):
            data = self._read_bytes(path)
            reading = Reading(Role.ANSWER, self.options, notify=self._notify, record=self.record)
            answer = answers.parse_binary(data, instance, reading)
        if answer is None:
            if self.options.encoding is None:
                data = answers.without_stray_bytes(data)
            with self._opened(path, Role.ANSWER, data) as (text, reading):
                answer = answers.parse_answer(text, instance, reading)
        self._require_columns_used()
        self._mention_unused(OF_ANY_FILE, self.paths._replace(answer=path))
        if self.record.substitute:
            self._notify(f"{label(path)}: {self.record.substitute.note(answer.realization)}")
        return answer

    def substitute_keys(self, answer: Realization) -> dict[str, Any]:
        """Return the key that a JSON result needs if its tree only approximates a matrix."""
        if not self.record.substitute:
            return {}
        return {"substitute": self.record.substitute.data(answer)}

    def _read_first_file(self, requirement: int | None, bare: bool) -> Instance:
        """Read the instance's own file, and check that the others add just what it lacks."""
        adds_requirements = requirement is not None or self.paths.requirements is not None
        with self._opened(self._given()[Role.TREE], Role.TREE) as (text, reading):
            instance, states_requirements = load.parse_instance(text, reading)
            if instance.requirements and adds_requirements:
                raise InvalidInput("it has requirements of its own, so no others can be given")
            if instance.existing and self.paths.existing_links is not None:
                raise InvalidInput("it has existing links of its own, so no others can be given")
            if not (states_requirements or adds_requirements or bare):
                remedy = "add --requirement K or --requirements FILE"
                raise InvalidInput(f"it has no requirements; {remedy}")
        return instance

    @contextmanager
    def _opened(
        self, path: StrPath, role: Role, data: bytes | None = None
    ) -> Iterator[tuple[str, Reading]]:
        """Yield a file's text, and put its name before every complaint and note about it."""

        def notify(note: str) -> None:
            self._notify(f"{label(path)}: {note}")

        columns = self._own_columns.get(role, self._common_columns)
        with located(label(path)):
            if data is None:
                data = self._read_bytes(path)
            if needs_encoding(data):
                self.record.used.add("encoding")
            text = decode(data, self.options.encoding, notify)
            if not text.strip():
                raise InvalidInput("it is empty")
            yield text, Reading(role, self.options, columns, notify, self.record)

    def _read_bytes(self, path: StrPath) -> bytes:
        return self._peeked.pop(path) if path in self._peeked else read_bytes(path)

    def _given(self) -> dict[Role, StrPath]:
        return {role: path for role, path in zip(Role, self.paths, strict=True) if path is not None}

    def _peek(self, path: StrPath) -> Format | None:
        """Return ``TABLE`` or ``GRAPH`` if --columns could be meant for the file."""
        if path == "-" or not os.path.isfile(path):
            return Format.TABLE  # a stream can be read only once
        try:
            self._peeked[path] = self._read_bytes(path)
            text = decode(self._peeked[path], self.options.encoding, lambda note: None)
        except InvalidInput:  # which is reported when the file's turn comes
            return None
        return sniff.with_columns(text) if text.strip() else None

    def _columns_for_all(self) -> ColumnChoice:
        """Return the one --columns, which is for whichever tables it fits."""
        choice = ColumnChoice.parse(self.options.columns[0])
        tables = list(self._given().values())
        if len(tables) > 1:
            tables = [path for path in tables if self._peek(path)]
        if len(set(map(os.path.realpath, tables))) < len(tables):
            raise InvalidInput(f"one table is read for two purposes, so {_IN_TURN}")
        return replace(choice, shared=len(tables) > 1)

    def _columns_in_turn(self) -> dict[Role, ColumnChoice]:
        """Give one --columns to each table, and to all graphs or none."""
        given = self.options.columns
        formats = {role: self._peek(path) for role, path in self._given().items()}
        roles = [role for role in formats if formats[role] is Format.TABLE]
        if len(roles) != len(given):
            roles = [role for role in formats if formats[role]]
        if len(roles) != len(given):
            titles = ", ".join(role.title for role in roles) or "none"
            cause = f"--columns is given {len(given)} times, and the tables are: {titles}"
            raise InvalidInput(f"{cause}; {_IN_TURN}")
        return dict(zip(roles, map(ColumnChoice.parse, given), strict=True))

    def _require_columns_used(self) -> None:
        if self._common_columns:
            self.record.require_fitted(self._common_columns)

    def _mention_unused(self, names: Iterable[str], paths: Paths) -> None:
        """Give a note for each of these options that was set, and that no file had a use for."""
        files = " or ".join(dict.fromkeys(label(path) for path in paths if path is not None))
        for name in names:
            if self.options.is_set(name) and name not in self.record.used:
                self._notify(f"--{name.replace('_', '-')} has no effect on {files}")

    def _mention_inner_nodes(self, instance: Instance) -> None:
        """Name the inner nodes that the file has named, and that no link may end at."""
        terminals = set(instance.terminals)
        inner = [name for name in self.record.inner_names if name not in terminals]
        if not inner:
            return
        listed = ", ".join(repr(name[:SHOWN_LETTERS]) for name in inner[:_SHOWN_NAMES])
        if len(inner) > _SHOWN_NAMES:
            listed += f" and {len(inner) - _SHOWN_NAMES:,} more"
        self._notify(
            f"{label(self._given()[Role.TREE])}: inner nodes are not terminals, so no link ends "
            f"at {listed}; a node becomes one if --requirements FILE names it"
        )


def _required_everywhere(instance: Instance, requirement: int) -> Instance:
    """Return the instance with this requirement between all terminals."""
    # Connectivity is transitive, so a star of pairs demands as much as all of them.
    star = [(instance.terminals[0], other, requirement) for other in instance.terminals[1:]]
    return replace(instance, requirements=(*instance.requirements, *star))
