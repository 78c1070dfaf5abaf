"""Reads columns of numbers from a user's file. The way in is `columns.read_column`.

`source` opens the file, and `text` or `workbook` turns it into rows. `layout` finds the table in
the first rows, `choice` picks its columns, and `collecting` reads them.
"""
