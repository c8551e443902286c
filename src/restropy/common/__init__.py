"""The base that every stage may use: errors, files, tables and the per-subject store."""
