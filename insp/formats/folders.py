"""Pair the files in a folder of instances with those in folders of answers."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from unicodedata import normalize

from certify import InvalidInput


@dataclass(frozen=True)
class Entry:
    """An instance, and for each solver the files that are named after it."""

    name: str  # its path within the folder
    instance: Path
    answers: dict[str, list[Path]]

    @property
    def files(self) -> list[Path]:
        return [self.instance, *(path for files in self.answers.values() for path in files)]


@dataclass
class Listing:
    entries: list[Entry] = field(default_factory=list)
    left_out: dict[Path, str] = field(default_factory=dict)  # with the reason


def pair(instances: Path, folders: Sequence[Path]) -> Listing:
    """Give each instance the answers that have its relative path, whatever their endings."""
    for folder in (instances, *folders):
        if not folder.is_dir():
            raise InvalidInput(
                f"{folder}: it is no folder; give folders for all, or files for both"
            )
    listing = Listing()
    roots = {folder.resolve() for folder in (instances, *folders)}
    solvers = _by_name(folders)
    by_stem = _entries_by_stem(instances, _files(instances, roots, listing.left_out), solvers)
    listing.entries = list(by_stem.values())

    # An answer may also add its ending to the instance's, or have the other Unicode form.
    known = {entry.name: entry for entry in listing.entries} | by_stem
    known = {normalize("NFC", key): entry for key, entry in known.items()} | known
    for solver, folder in solvers.items():
        for path in _files(folder, roots, listing.left_out):
            name = path.relative_to(folder).as_posix()
            keys = [name, _stem(name), normalize("NFC", name), normalize("NFC", _stem(name))]
            entries = [known[key] for key in keys if key in known]
            if entries:
                entries[0].answers[solver].append(path)
            else:
                listing.left_out[path] = "its name matches no instance"
    return listing


def _entries_by_stem(
    folder: Path, files: Iterable[Path], solvers: Collection[str]
) -> dict[str, Entry]:
    """Return an entry without answers for each instance, by its path without the ending."""
    by_stem: dict[str, Entry] = {}
    for path in files:
        name = path.relative_to(folder).as_posix()
        stem = _stem(name)
        if stem in by_stem:
            raise InvalidInput(f"{folder}: two instances have the stem {stem!r}; rename one")
        by_stem[stem] = Entry(name, path, {solver: [] for solver in solvers})
    if not by_stem:
        raise InvalidInput(f"{folder}: it holds no instance")
    return by_stem


def _by_name(folders: Sequence[Path]) -> dict[str, Path]:
    """Name each solver after its folder, or if two would be alike, after the whole path."""
    short = {folder.resolve().name: folder for folder in folders}
    return short if len(short) == len(folders) else {str(folder): folder for folder in folders}


def _stem(name: str) -> str:
    """Return a relative path without its ending, and without a .gz after that."""
    path = Path(name.removesuffix(".gz"))
    return (path.parent / path.stem).as_posix()


def _files(top: Path, roots: set[Path], left_out: dict[Path, str]) -> Iterator[Path]:
    """Yield the files in and below a folder, but not those of the other folders in ``roots``."""
    waiting = [(top, {top.resolve()})]  # each folder, with those that lead to it
    while waiting:
        folder, above = waiting.pop()
        below = []
        for path in sorted(folder.iterdir()):
            if path.name.startswith("."):
                left_out[path] = "it is hidden"
            elif not path.is_dir():
                yield path
            elif path.resolve() in above:
                left_out[path] = "it links to a folder that holds it"
            elif path.resolve() not in roots:
                below.append((path, above | {path.resolve()}))
        waiting += reversed(below)
