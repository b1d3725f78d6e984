"""What kinds of case a campaign has seen, measured on the cases themselves."""

from collections.abc import Callable

from certify import Instance
from insp.strategies import Shape

# Up to three terminals, nearly every case has most structures by chance.
_FEATURES: dict[str, dict[str, Callable[[Shape], bool]]] = {
    "terminals": {
        "0-1": lambda shape: shape.terminals <= 1,
        "2-4": lambda shape: 2 <= shape.terminals <= 4,
        "5-8": lambda shape: 5 <= shape.terminals <= 8,
        "9-16": lambda shape: 9 <= shape.terminals <= 16,
        "17 and more": lambda shape: shape.terminals >= 17,
    },
    "trees": {
        "star": lambda shape: shape.is_star and not shape.is_path,
        "path": lambda shape: shape.is_path,
        "caterpillar": lambda shape: shape.is_caterpillar,
        # Wider than the class of that name, which also allows no node of degree 2.
        "binary": lambda shape: shape.largest_degree == 3,
        "wide node": lambda shape: shape.largest_degree > 4,
        "100 nodes and more": lambda shape: shape.nodes >= 100,
    },
    "nodes": {
        "inner terminal": lambda shape: shape.has_inner_terminal,
        "bare leaf": lambda shape: shape.has_bare_leaf,
        "bare degree 2": lambda shape: shape.has_bend,
    },
    "lengths": {
        "zero": lambda shape: 0 in shape.lengths,
        "all tied": lambda shape: len(shape.lengths) == 1,
        "nearly tied": lambda shape: shape.has_nearly_tied_lengths,
        "far apart": lambda shape: shape.has_far_apart_lengths,
        "fractional": lambda shape: shape.has_fractional_length,
    },
    "requirements": {
        "sparse": lambda shape: shape.terminals > 2 and shape.listed_pairs < shape.terminals,
        "dense": lambda shape: shape.terminals > 3 and shape.listed_pairs >= shape.possible_pairs,
        "all equal": lambda shape: len(shape.requirements) <= 1,
        "all odd": lambda shape: shape.has_only_odd_requirements,
        "from 2^31": lambda shape: shape.largest_requirement >= 2**31,
        "from 2^53": lambda shape: shape.largest_requirement >= 2**53,
    },
    "structure": {
        "uniform": lambda shape: shape.terminals > 1 and shape.is_uniform,
        "levels": lambda shape: shape.terminals > 3 and shape.has_levels and not shape.is_uniform,
        "common factor": lambda shape: (
            len(shape.requirements) > 1 and shape.factor_of_requirements > 1
        ),
        "ultrametric": lambda shape: shape.terminals > 3 and shape.is_ultrametric,
        "mirrored": lambda shape: shape.terminals > 3 and shape.is_mirrored,
    },
    "names": {
        "plain": lambda shape: shape.names == "plain",
        "ordinary": lambda shape: shape.names == "ordinary",
        "any": lambda shape: shape.names == "any",
    },
}
GROUPS = {group: tuple(members) for group, members in _FEATURES.items()}


def features(instance: Instance) -> list[str]:
    """List the members of ``GROUPS`` that apply to the instance."""
    shape = Shape(instance)
    return [name for group in _FEATURES.values() for name, test in group.items() if test(shape)]
