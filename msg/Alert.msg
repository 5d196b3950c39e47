# Something that went wrong and that a supervisor should know of.

float64 at_s  # When, in cell time.
string text   # What.
