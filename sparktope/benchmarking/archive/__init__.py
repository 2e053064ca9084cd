"""Pack, publish and fetch."""
