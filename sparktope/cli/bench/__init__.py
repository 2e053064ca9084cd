"""Each subcommand of `sparktope-bench` has a module here."""
