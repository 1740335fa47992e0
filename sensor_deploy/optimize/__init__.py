"""The placement methods, all behind one stepping interface."""
