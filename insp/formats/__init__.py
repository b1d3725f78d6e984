"""Readers and writers. A reader returns a result or raises ``InvalidInput``, and nothing else."""
