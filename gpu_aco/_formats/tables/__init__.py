"""Problems from spreadsheets and delimited text, and back into a workbook."""
