"""Spreadsheet files, read as they look: with number formats, merged ranges, errors and hidden rows."""
