# Why a service has refused a request, for a program to act on. The response's `message` says it in words.

uint8 NONE=0
uint8 INVALID=1          # The request makes no sense, and never will.
uint8 NOT_FOUND=2        # There is no such board or question.
uint8 CONFLICT=3         # It does not fit the present state, or an id or a serial number is taken.
uint8 UNAVAILABLE=4      # The coordinator or its journal has failed. Try again later.
uint8 UNKNOWN_PRODUCT=5  # Load the product first.
uint8 FULL=6             # Too many boards are open. Try again later.

uint8 code  # One of the constants above.
