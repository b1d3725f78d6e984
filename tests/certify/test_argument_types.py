"""An argument of the wrong type gets a message that says what to pass."""

from functools import partial

import networkx as nx
import pytest

import certify
import insp
from certify import Realization
from tests.reference import STAR, STAR_OPTIMUM

BEST = Realization(STAR_OPTIMUM)
FUNCTIONS = [certify.check, certify.prove, insp.prove, partial(certify.verify, proof={})]


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    "answer", [STAR_OPTIMUM, [], {"links": STAR_OPTIMUM}, None, "answer.json", nx.Graph(), STAR]
)
def test_an_answer_must_be_a_realization(function, answer):
    with pytest.raises(TypeError, match=r"the answer must be a Realization.*Realization\(links\)"):
        function(STAR, answer)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("instance", [STAR.tree, None, "instance.json", nx.Graph(), BEST])
def test_an_instance_must_be_one(function, instance):
    with pytest.raises(TypeError, match="must be an Instance, and the second a Realization"):
        function(instance, BEST)


@pytest.mark.parametrize("function", [certify.check, certify.prove])
@pytest.mark.parametrize("rivals", [BEST, None, [STAR_OPTIMUM], STAR_OPTIMUM])
def test_rivals_must_be_realizations(function, rivals):
    dear = Realization([*STAR_OPTIMUM, ("a", "b", 1)])
    with pytest.raises(TypeError, match=r"rivals? must be a .*Realization"):
        function(STAR, dear, rivals=rivals)
