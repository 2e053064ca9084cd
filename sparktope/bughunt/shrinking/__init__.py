"""From a fault to a small LP that shows it."""
