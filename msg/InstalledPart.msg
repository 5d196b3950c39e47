# A part that a task has put on a board.

string reference     # Such as R1.
string value         # As in the product. May be empty.
string package_name  # Likewise.
string bin           # Likewise.
string lot           # The lot that was last scanned for it. Empty if none was.
