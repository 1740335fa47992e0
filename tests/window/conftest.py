collect_ignore_glob = ["scenario.py", "screen.py", "user.py", "steps_*.py"]
"""These run inside Blender."""
