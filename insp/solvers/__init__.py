"""The built-in solvers. They share data classes with ``certify``, and no algorithm."""
