"""The modal run."""
