"""Run solvers on many cases, judge them, and shrink and keep what fails. Nothing here prints."""
