"""This package holds, writes, reads and proves the large 0/1 LPs. It knows nothing of Sparks."""
