"""The tables that spelling a name looks things up in."""
