"""Choosing units: preselection, target and join costs, and the search."""
