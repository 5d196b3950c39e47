# Who may work in the cell and who is there, latched on `crew`.

std_msgs/Header header  # When it last changed.
Person[] people         # Everybody who can sign in.
string[] skills         # Every skill that a product needs.
bool named              # It has people other than the workers of the cell file.
