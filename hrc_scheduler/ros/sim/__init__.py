"""The simulated nodes. None of them runs in a real cell."""
