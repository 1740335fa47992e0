"""Blender with no interface: a scene's meshes as arrays, and Blender's importers."""
