"""Decide where cameras go in a building."""
