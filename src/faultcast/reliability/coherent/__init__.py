"""Coherent systems of components that fail and are repaired, under diagrams and fault trees."""
