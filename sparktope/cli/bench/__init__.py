"""The subcommands of `sparktope-bench`."""
