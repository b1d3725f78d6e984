"""Every mechanical mutant of a Python source file. Nothing is chosen by hand.

A mutant has one change inside a function: an operator, a comparison, a constant, ``min`` for
``max``, a negated condition, two neighbours exchanged, a statement dropped, or a variable replaced
by one whose name differs in a single character. On request, ``edits`` makes further changes that
suit a checker, such as dropping a ``not``, a filter or a ``raise``.
"""

import ast
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass

_OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.BitXor: [ast.BitOr, ast.BitAnd],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
}
_FURTHER_OPERATORS = {
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.Div: ast.Mult,
}
_OPPOSITES = {"any": "all", "all": "any", "ceil": "floor", "floor": "ceil"}


@dataclass(frozen=True)
class Mutant:
    label: str
    source: str


def mutants(source: str) -> list[Mutant]:
    """Return the distinct mutants of a module's source."""
    module = ast.parse(source)
    found = {ast.unparse(module): ""}
    for top in module.body:
        if not isinstance(top, ast.FunctionDef | ast.ClassDef):
            continue
        for node, changed in edits(top):
            label = f"{node.lineno}:{node.col_offset} {_brief(node)} -> {_brief(changed)}"
            found.setdefault(replaced(module, node, changed), label)
    return [Mutant(label, text) for text, label in found.items() if label]


def edits(top: ast.AST, further: bool = False) -> Iterator[tuple[ast.AST, ast.AST]]:
    """Yield each node of a function or class, with each node that may take its place."""
    variables = (n for n in ast.walk(top) if isinstance(n, ast.Name))
    names = {n.id for n in variables if isinstance(n.ctx, ast.Store)}
    names |= {n.arg for n in ast.walk(top) if isinstance(n, ast.arg)}
    for node in list(ast.walk(top)):
        yield from ((node, changed) for changed in _changes(node, sorted(names)))
        if further:
            yield from ((node, changed) for changed in _further_changes(node))


def _brief(node: ast.AST) -> str:
    """Return the start of a node's first line, for a label."""
    return ast.unparse(node).partition("\n")[0][:70]


def replaced(module: ast.AST, old: ast.AST, new: ast.AST) -> str:
    """Return the module's text with one node replaced. The module is left as it was."""
    kind = old.__class__
    fields = old.__dict__
    old.__class__ = new.__class__
    old.__dict__ = dict(new.__dict__)
    try:
        return ast.unparse(module)
    finally:
        old.__class__ = kind
        old.__dict__ = fields


def _but(node: ast.AST, **fields: object) -> ast.AST:
    """Return a copy of a node with some fields replaced."""
    changed = copy(node)
    vars(changed).update(fields)
    return changed


def _changes(node: ast.AST, names: list[str]) -> Iterator[ast.AST]:
    """Yield what may take a node's place. ``names`` are the variables in scope."""
    match node:
        case ast.BinOp(left, op, right):
            yield from (_but(node, op=other()) for other in _OPERATORS.get(type(op), ()))
            yield from (left, right, _but(node, left=right, right=left))
        case ast.BoolOp(op, values):
            yield from (_but(node, op=other()) for other in _OPERATORS[type(op)])
            yield from values
        case ast.AugAssign(_, op):
            yield from (_but(node, op=other()) for other in _OPERATORS.get(type(op), ()))
            yield ast.Pass()
        case ast.Compare(_, [op]):
            yield from (_but(node, ops=[other()]) for other in _OPERATORS.get(type(op), ()))
            yield from (ast.Constant(True), ast.Constant(False))
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.If(test) | ast.IfExp(test):
            yield from (_but(node, test=ast.Constant(value)) for value in (True, False))
            yield _but(node, test=ast.UnaryOp(ast.Not(), test))
        case ast.Tuple(items):
            for i in range(len(items) - 1):
                yield _but(node, elts=[*items[:i], items[i + 1], items[i], *items[i + 2 :]])
        case ast.Expr(ast.Call()):
            yield ast.Pass()
        case ast.Name("min" | "max" as name):
            yield _but(node, id="min" if name == "max" else "max")
        case ast.Name(name, ast.Load()) if name in names:
            yield from (_but(node, id=other) for other in names if _one_apart(name, other))


def _further_changes(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the further replacements that suit a checker."""
    match node:
        case ast.UnaryOp(ast.Not() | ast.USub(), operand):
            yield operand
        case ast.Raise() | ast.Continue() | ast.Break():
            yield ast.Pass()
        case ast.Assign([ast.Subscript(), *_]):
            yield ast.Pass()
        case ast.BinOp(op=op) | ast.AugAssign(op=op) if type(op) in _FURTHER_OPERATORS:
            yield _but(node, op=_FURTHER_OPERATORS[type(op)]())
        case ast.Compare(_, [op]) if type(op) in _FURTHER_OPERATORS:
            yield _but(node, ops=[_FURTHER_OPERATORS[type(op)]()])
        case ast.Compare(_, [_, _, *_] as ops):
            for i, op in enumerate(ops):
                for other in _OPERATORS.get(type(op), ()):
                    yield _but(node, ops=[*ops[:i], other(), *ops[i + 1 :]])
        case ast.BoolOp(_, [_, _, _, *_] as values):
            yield from (_but(node, values=values[:i] + values[i + 1 :]) for i in range(len(values)))
        case ast.Call(ast.Name(name) as function) if name in _OPPOSITES:
            yield _but(node, func=_but(function, id=_OPPOSITES[name]))
        case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
            loops = node.generators
            for i, loop in enumerate(loops):
                if loop.ifs:
                    yield _but(node, generators=[*loops[:i], _but(loop, ifs=[]), *loops[i + 1 :]])


def _one_apart(a: str, b: str) -> bool:
    """Return whether two names are like ``size_a`` and ``size_b``, or ``x`` and ``y``."""
    if len(a) != len(b) or a[:-1] != b[:-1]:
        return False
    return 0 < abs(ord(a[-1]) - ord(b[-1])) <= 2
