"""Each subcommand of `sparktope` has a module here."""
