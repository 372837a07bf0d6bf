"""Adding cells to a user's workbook, and leaving all else as it is. Read `sheet.py` first."""
