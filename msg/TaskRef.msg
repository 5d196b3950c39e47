# One task of one board.

string board_id  # The board.
string task_id   # The task, as in its product.
string text      # The task in plain words.
