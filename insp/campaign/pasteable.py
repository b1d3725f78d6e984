"""A finding as a pytest file, to be pasted into the suite of a Python solver."""

import re
from collections.abc import Sequence

from certify import Instance
from certify.arithmetic import Number, show
from certify.problem import Link
from insp.cases.kind import kind_of
from insp.targets.target import SETTINGS, Target, keyword_of

_TEMPLATE = '''"""It fails until the fault ({fault}) is fixed. Run it in the project's folder."""

import insp
from insp.certify import Instance


def {name}():
{earlier}    instance = {instance}
    insp.assert_solves({arguments})
'''


def as_pytest_file(
    folder: str, fault: str, target: Target, instance: Instance, earlier: Sequence[Instance]
) -> tuple[str, str]:
    """Return the name and the contents of the test for a finding in the named ``folder``."""
    name = "test_" + re.sub(r"\W", "_", folder)
    arguments = [repr(target.name), "instance"]
    for setting in SETTINGS[1:]:
        value = getattr(target, setting.name)
        if value != setting.default:
            written = repr(value) if isinstance(value, bool) else _number(value)
            arguments.append(f"{keyword_of(setting)}={written}")
    listed = ""
    if fault == "flaky":
        arguments.append("after=earlier")
        cases = "".join(f"        {_source(case, 8)},\n" for case in earlier)
        listed = f"    earlier = [\n{cases}    ]\n"
    parts = {"instance": _source(instance, 4), "arguments": ", ".join(arguments)}
    return f"{name}.py", _TEMPLATE.format(fault=fault, name=name, earlier=listed, **parts)


def _number(value: Number | float) -> str:
    """Write a number as source: as a literal if there is an exact one, or else as text."""
    if isinstance(value, float):
        return repr(value) if value < float("inf") else '"inf"'
    return show(value) if value.denominator == 1 else f'"{show(value)}"'


def _item(item: str | Link) -> str:
    """Write a name, or a row of two names and a number, as source."""
    if isinstance(item, str):
        return repr(item)
    u, v, number = item
    return f"({u!r}, {v!r}, {_number(number)})"


def _source(instance: Instance, indent: int) -> str:
    """Write the call that builds an instance, for a line that is indented by so many spaces."""
    arguments = kind_of(instance).arguments(instance)
    lines = [f"{name}=[{', '.join(map(_item, items))}]," for name, items in arguments.items()]
    margin = " " * indent
    return "Instance(\n" + "".join(f"{margin}    {line}\n" for line in lines) + f"{margin})"
