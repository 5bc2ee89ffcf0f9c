"""Finding modules on a bus."""
