"""This package packs a built directory into an archive, publishes it, and fetches it again."""
