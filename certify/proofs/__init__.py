"""Proofs for the kernel. ``proving`` finds them, and a bug there costs a proof."""
