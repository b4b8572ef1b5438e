"""Comparing systems: objective measures, a report, and listening tests."""
