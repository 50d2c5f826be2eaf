"""Tune the reranker and calibrate its confidence."""
