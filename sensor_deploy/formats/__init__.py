"""Buildings and layouts in; layouts and reports out."""
