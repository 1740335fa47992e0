"""Surfaces, roles, spaces and storeys; tagging; where a sensor may hang."""
