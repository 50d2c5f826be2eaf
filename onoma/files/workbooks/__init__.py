"""Spreadsheets: reading their values, and adding columns with all else left as it was."""
