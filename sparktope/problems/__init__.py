"""Each problem has a module here, with its oracle and its generators of inputs."""
