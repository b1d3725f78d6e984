"""What theorems prove about the optimum of a tree metric, one theorem a file.

Every module here but ``facts`` and ``closed_form`` has one function::

    def prove(facts: TreeFacts, closed_form: Bound) -> Bound | None

It returns None where its theorem says nothing. A new one is listed in ``THEOREMS``, in
``certify.tree_question``. All are asked, and ``certify.optimum`` holds their answers against each
other and against the ILP. Numbered theorems are from H. Hirai and M. Nitta, "On integer network
synthesis problem with tree-metric cost".
"""
