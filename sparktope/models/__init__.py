"""Any LP or MIP in memory, with its evidence. scipy is slow to import, so each function imports it on use."""
