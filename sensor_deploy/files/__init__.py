"""Layouts, models, zones and CSV, in and out."""
