"""Mesh files and .blend files, read through Blender's importers."""
