"""Print the JSON Schema of a suite file."""

from sparktope.benchmarking.suite.schema import json_schema

if __name__ == "__main__":
    print(json_schema(), end="")
