"""From marks to a `Plan`, by geometry alone. `pipeline.py` lists the steps. All is in metres."""
