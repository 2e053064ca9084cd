"""What a built directory holds, and checking it. Knows nothing of the compiler."""
