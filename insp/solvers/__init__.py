"""The built-in solvers. They share data classes with ``certify``, and no algorithm.

``direct`` and ``splitting`` solve instances that meet the condition, R(e) >= 2 on every edge.
Outside it, ``classes`` chooses an exact construction; where there is none, ``heuristics`` serves.
"""
