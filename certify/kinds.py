"""The one place that tells which kind of question an instance asks.

Every way into the certifier comes through here, so no other module tests an instance's kind.
"""

from certify.problem import Instance
from certify.question import Question
from certify.report import Ratio
from certify.tree_question import TreeQuestion


def question_for(
    instance: Instance, fractional: bool = False, ratio: Ratio | None = None
) -> Question:
    """Return the question of the instance. Nothing is worked out until it is asked for."""
    return TreeQuestion(instance, fractional, ratio)
