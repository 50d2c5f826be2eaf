"""Gather candidate spellings, measure their features, rank them and say how sure that is."""
