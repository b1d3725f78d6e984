"""Run a target on many cases, and keep what fails. It emits events, and prints nothing."""

from insp import own

own.free_name("certify")  # a Dask worker comes in here, and may have imported Hypothesis before
