"""Reading a user's MPS or LP file.

We parse it ourselves because solvers' readers change the model without a word: HiGHS takes `inflow` for a
number, ends COLUMNS at a column called `name` and drops tiny coefficients, and its releases differ in this.
"""

from sparktope.models.reading.model_file import ModelFile, open_model_file, read_model_file

__all__ = ["ModelFile", "open_model_file", "read_model_file"]
