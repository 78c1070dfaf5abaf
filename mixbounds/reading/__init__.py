"""Reads one column of numbers from a user's file. The way in is `columns.read_column`.

`source` opens the file. `text` (with `decoding` and `separators`) or `workbook` turns it into
rows, `layout` finds the table in the first of them, `choice` picks the column and its decimal
mark, and `collecting` reads every row. `arrays` reads npy files, which need none of that.
"""
