"""Sensor models, the floor that they see, and how well that meets the requirements."""
