"""What the names of a part tell, where no board shows its pads. All of it is a guess, and is reported as one."""
