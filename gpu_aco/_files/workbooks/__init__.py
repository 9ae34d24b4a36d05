"""Reading workbooks.

python-calamine gives the values of every kind of workbook, and fast. But it shows an error value or
an uncalculated formula as a blank, and knows no hidden rows. So a module for each kind of file
looks for those `Marks`.
"""
