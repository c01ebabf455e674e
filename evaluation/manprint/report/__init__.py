"""The HTML report and the workbook, drawn from the database alone."""
