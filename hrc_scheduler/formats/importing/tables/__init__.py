"""Tables in text files and workbooks, and the columns that their headers name."""
