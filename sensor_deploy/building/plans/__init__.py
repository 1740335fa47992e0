"""A floor plan, whatever file it came from: its rooms, its mending, and its building."""
