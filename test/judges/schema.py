"""schema.py SCHEMA FILE... prints a line for each mistake that jsonschema finds in the TOML files."""

import json
import sys
import tomllib

import jsonschema

with open(sys.argv[1], "rb") as file:
    schema = json.load(file)
judge = jsonschema.validators.validator_for(schema)
judge.check_schema(schema)
for path in sys.argv[2:]:
    with open(path, "rb") as file:
        for error in judge(schema).iter_errors(tomllib.load(file)):
            print(f"{path}: {'.'.join(map(str, error.absolute_path))}: {error.message[:200]}")
