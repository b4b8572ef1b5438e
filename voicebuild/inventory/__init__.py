"""Cutting recordings into half-phone units."""
