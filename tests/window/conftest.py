collect_ignore = ["scenario.py", "screen.py", "user.py"]
"""These run inside Blender."""
