"""What the viewport and the panel draw. It is all generated, and none of it is the user's."""
