# The arm may move in these two modes. Every other is a stop of some kind.
uint8 NORMAL=1
uint8 REDUCED=2
uint8 mode
