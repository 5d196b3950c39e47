"""What is physically so in the simulated cell. Nothing here reads the dispatcher's state."""
