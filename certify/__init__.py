"""What a right answer is: the trusted core of insp. Start reading at ``verdict.py``.

It is exact, and imports nothing else of the project. To trust less, ask for a proof and read only
``kernel.py``.
"""

import sys

from certify.problem import Instance, InvalidInput, Realization
from certify.proofs.checking import InvalidProof, Proved, verify
from certify.proofs.proving import NoProof, prove
from certify.report import Check, Contradiction, Report
from certify.verdict import check

__all__ = [
    "Check",
    "Contradiction",
    "Instance",
    "InvalidInput",
    "InvalidProof",
    "NoProof",
    "Proved",
    "Realization",
    "Report",
    "check",
    "prove",
    "verify",
]

# If Hypothesis was imported first, its plugin could not yet register a strategy for ``Instance``.
if _plugin := sys.modules.get("insp.hypothesis_plugin"):
    _plugin.register()
