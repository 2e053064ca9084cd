"""This package describes and checks a built directory. It knows nothing of the compiler."""
