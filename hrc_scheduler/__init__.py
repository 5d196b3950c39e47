"""Plans and runs a human-robot assembly cell. docs/api.md lists the public names."""
