"""Hypothesis strategies for instances, their parts, and wrong answers to them."""

from strategies.answers import corrupted
from strategies.compose import instances
from strategies.demand import requirements
from strategies.metric import lengths
from strategies.shapes import Tree, trees

__all__ = ["Tree", "corrupted", "instances", "lengths", "requirements", "trees"]
