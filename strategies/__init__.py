"""Hypothesis strategies for instances, their parts, and wrong answers to them."""

from strategies import mutations as mutations
from strategies.classes import CLASSES as CLASSES
from strategies.dice import Dice as Dice
from strategies.domain import Domain as Domain
from strategies.limits import FLAGS as FLAGS
from strategies.limits import Limits as Limits
from strategies.limits import implies_outside as implies_outside
from strategies.limits import rules_for as rules_for
from strategies.limits import usual_nodes as usual_nodes
from strategies.properties import Shape as Shape
from strategies.public import corrupted, instances, lengths, requirements, trees
from strategies.shapes import Tree

__all__ = ["Tree", "corrupted", "instances", "lengths", "requirements", "trees"]
