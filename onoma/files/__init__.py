"""Users' files in and out: lines, tables, workbooks, JSON, NEWS XML, and atomic writes."""
