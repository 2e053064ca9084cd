"""An LP in memory, as scipy arrays. scipy is slow to import, so each function imports it when called."""
