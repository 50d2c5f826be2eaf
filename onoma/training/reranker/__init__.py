"""Tune the ranker and calibrate its confidence."""
