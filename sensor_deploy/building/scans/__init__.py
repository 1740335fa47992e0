"""Meshes from phones and headsets: noisy, holed and tilted. `rebuilding.py` lists the steps."""
