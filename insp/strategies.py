"""The package ``strategies``, also where a project has a module of that name itself.

The rest of insp imports it from here, and so never gets the project's.
"""

import sys
from typing import TYPE_CHECKING

from insp import own

if TYPE_CHECKING:
    from strategies import *  # noqa: F403
    from strategies import edits as edits
    from strategies import kinds as kinds
    from strategies import mutations as mutations
    from strategies import public as public
    from strategies.classes import CLASSES as CLASSES
    from strategies.dice import Dice as Dice
    from strategies.domain import Domain as Domain
    from strategies.limits import FLAGS as FLAGS
    from strategies.limits import Limits as Limits
    from strategies.limits import implies_outside as implies_outside
    from strategies.limits import rules_for as rules_for
    from strategies.limits import usual_nodes as usual_nodes
    from strategies.properties import Shape as Shape
else:
    sys.modules[__name__] = own.load("strategies")
