"""This package uploads an archive to Zenodo."""
