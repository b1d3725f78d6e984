"""What a right answer is: the trusted core of insp. Start reading at ``verdict.py``.

It is exact, and imports nothing else of the project.
"""

from certify.problem import Instance, InvalidInput, Realization
from certify.report import Check, Contradiction, Report
from certify.verdict import check

__all__ = ["Check", "Contradiction", "Instance", "InvalidInput", "Realization", "Report", "check"]
