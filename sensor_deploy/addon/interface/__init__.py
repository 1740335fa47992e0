"""What operators and panels are made of, and their registration."""
