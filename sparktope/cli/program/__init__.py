"""The subcommands of `sparktope`."""
