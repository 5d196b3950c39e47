"""Cell time: seconds that only ever run forward, whatever the clock outside does."""


class CellClock:
    def __init__(self, speed: float = 1.0, now: float = 0.0, outside: float | None = None) -> None:
        """`outside` is what the outside clock read at `now`, if it has been read before."""
        self.speed = speed
        self.now = now
        self.outside = outside
        self._anchor = None if outside is None else (outside, now)

    def advance(self, outside: float) -> bool:
        """Follow the outside clock. Returns whether it has jumped back; cell time then goes on from where it was."""
        rewound = self.outside is not None and outside < self.outside
        if self._anchor is None or rewound:
            self._anchor = (outside, self.now)
        self.outside = outside
        self.now = self.cell_time(outside)
        return rewound

    def cell_time(self, outside: float) -> float:
        anchor_outside, anchor_now = self._anchor or (0.0, self.now)
        return anchor_now + (outside - anchor_outside) * self.speed
