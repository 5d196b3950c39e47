"""Times and names as charts show them."""


def clock(seconds: float) -> str:
    """3725 seconds read `1:02:05`, which spreadsheets take as a time."""
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def printable(name: str) -> str:
    """XML cannot hold control characters, not even escaped."""
    return "".join(letter if letter.isprintable() else " " for letter in name)


def shorten(name: str, length: int) -> str:
    return printable(name if len(name) <= length else f"{name[: length - 1]}…")
