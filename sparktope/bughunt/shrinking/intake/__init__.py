"""From a user's model file to a fault that evidence shows, which is where shrinking begins."""
