"""Depositing on Zenodo."""
