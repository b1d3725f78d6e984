"""The reports of AddressSanitizer, UndefinedBehaviorSanitizer and their kin."""

import re

from insp.targets.languages.failure import Failure, Frame, located, place_of
from insp.targets.languages.paths import is_own

_REPORT = re.compile(
    r"(?:=+\d+=+ ?)?(?:ERROR|WARNING): (?P<tool>\w+Sanitizer): (?P<what>.*)"
    r"|(?::(?P<line>\d+)(?::\d+)?|<unknown>|\+0x[\da-f]+\)): runtime error: (?P<undefined>.*)"
)
_STACK = re.compile(r"(?:^ +#\d+ .*\n)+", re.M)
_FRAME = re.compile(r"#\d+ (?:0x\w+ +(?:in )?)?(.+?):(\d+)(?::\d+)?(?: \(.*)?$", re.M)
_FRAME_WITHOUT_SOURCE = re.compile(r" in (?!__|_start |operator )(\S+) \((?![^)]*\.so)")
_VALUES = re.compile(r" on (?:unknown )?(?:address )?0x| \(|: | 0x")
_NUMBER = re.compile(r"-?\b(?:0x)?[\da-f]*\d[\w.+]*")
_NO_MEMORY = re.compile(r"requested allocation size|out.of.memory|failed to allocate|RSS limit")

# A function ends with its parameters or its template's arguments; one of C is a single word.
_FUNCTION_AND_FILE = re.compile(
    r"(.*[)>\]](?: const| volatile| &&?)*|.*\boperator \S+|\S+) (?P<file>.+)"
)
_ROOTED_PATH = re.compile(r"(?:^| )(?=\.{0,2}/)")
# Words that no path is likely to hold, but that a log may have left on the report's line.
_LOGGED_WORD = re.compile(r"(?:^| )[\d./%]+ |[:=,.\]] |\t")
_LONGEST_NAME = 255  # that a file system allows


def read(text: str) -> Failure | None:
    """Read the first report in a log, as later ones follow from it."""
    if "Sanitizer" not in text and "runtime error: " not in text:
        return None
    found = _REPORT.search(text)
    if not found:
        return None
    if found["tool"]:
        return _tools_report(found, text[found.start() :])
    return _undefined_behaviour(found, text)


def _tools_report(found: re.Match[str], report: str) -> Failure:
    """Read a report that begins with a sanitizer's name, as all but those of UBSan do."""
    kind = f"{found['tool']}: {_VALUES.split(found['what'])[0]}"
    failure = Failure(kind, kind, report.partition("\n\n")[0].rstrip(), fatal=True)
    if stack := _STACK.search(report):
        own = _own_frames(stack[0])
        failure = failure._replace(
            excerpt=report[: stack.end()].replace("\n\n", "\n"),
            place=place_of(own) or _function_without_source(stack[0]),
            frames=own,
            older_signatures=_former_signatures(kind, own),
        )
    if _NO_MEMORY.search(found["what"]):
        asides = r" \(.*?\)"
        headline = f"{found['tool']}: {re.sub(asides, '', found['what'])}"
        return failure._replace(headline=headline).as_lack_of_memory()
    if "stack-overflow" in kind:
        return failure.without_place()
    return failure


def _undefined_behaviour(found: re.Match[str], text: str) -> Failure:
    """Read a report of UBSan, which is one line and has a stack only on request."""
    line_start = text.rfind("\n", 0, found.start()) + 1
    file = _path_at_end(text[line_start : found.start()])
    excerpt = file + found[0]
    headline = f"runtime error: {found['undefined']}"
    if not found["line"]:
        return Failure("undefined behaviour", headline, excerpt, fatal=True)
    kind = "undefined behaviour: " + _NUMBER.sub("N", found["undefined"].partition(":")[0])
    own = list(filter(is_own, [Frame("", file, found["line"])]))
    if stack := _STACK.match(text, found.end() + 1):
        own += _own_frames(stack[0])
        excerpt += "\n" + stack[0]
    older = _former_signatures(kind, own)
    return Failure(kind, headline, excerpt, place_of(own), own, fatal=True, older_signatures=older)


def _path_at_end(line: str) -> str:
    """Return the path that ends a line, which may begin with an unfinished line of the log."""
    if roots := list(_ROOTED_PATH.finditer(line)):
        return line[roots[-1].end() :]
    if len(line) > _LONGEST_NAME or _LOGGED_WORD.search(line):
        return re.split(r"\s", line)[-1]
    return line.lstrip()


def _own_frames(stack: str) -> list[Frame]:
    frames = [_frame(words, line) for words, line in _FRAME.findall(stack)]
    return list(filter(is_own, frames))


def _frame(words: str, line: str) -> Frame:
    """Part a function from its file. Only a space is between them, and both may hold spaces."""
    function = ""
    file = words
    if root := _ROOTED_PATH.search(words):
        function = words[: root.start()]
        file = words[root.end() :]
    elif parts := _FUNCTION_AND_FILE.fullmatch(words):
        function, file = parts.groups()
    return Frame(function.partition("(")[0], file, line)


def _function_without_source(stack: str) -> str:
    """Name the innermost function of a program that was built without -g."""
    found = _FRAME_WITHOUT_SOURCE.search(stack)
    return found[1] if found else ""


def _former_signatures(kind: str, own: list[Frame]) -> list[str]:
    """Return the signatures of releases that took ../src for GCC's, and cut paths at a space."""
    if not own:
        return []
    function, file, line = own[0]
    if " " in file:
        folder, _, rest = file.rpartition(" ")
        functions = [function, f"{function} {folder}"] if function else [""]
        return [located(kind, place_of([Frame(name, rest, line)])) for name in functions]
    if re.match(r"(?:\.\./)+src/", file):
        return [kind, located(kind, "_start")]
    return []
