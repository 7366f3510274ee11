"""Margins, reserves and survival."""
