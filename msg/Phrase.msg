# A text for a worker, in a form that a screen can translate: see config/wording/en.yaml.

string key       # Names the wording. Empty: there is only the plain text.
string[] names   # The wording's placeholders.
string[] values  # What each stands for.
