"""The JSON Schema, in the hands of another validator, agrees with batchnet's own reader."""

import json
import os
import subprocess
import tomllib
import unittest
from pathlib import Path

from jsonschema import Draft7Validator

ROOT = Path(__file__).parents[2]
PROGRAM = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / "batchnet"
FILES = [*ROOT.glob("static/scenarios/*.toml"), *ROOT.glob("tests/fixtures/release-1/*.toml")]


def batchnet(*arguments, text=""):
    return subprocess.run(
        [PROGRAM, *arguments], input=text, capture_output=True, encoding="utf-8", check=False
    )


class Schema(unittest.TestCase):
    def setUp(self):
        schema = json.loads(batchnet("schema").stdout)
        Draft7Validator.check_schema(schema)
        self.validator = Draft7Validator(schema)

    def test_each_example_is_valid_and_has_the_same_net_in_json(self):
        self.assertGreater(len(FILES), 10)
        for file in FILES:
            with self.subTest(file.name):
                scenario = tomllib.loads(file.read_text(encoding="utf-8"))
                self.validator.validate(scenario)
                net = batchnet("net", "-", text=json.dumps(scenario))
                self.assertEqual(net.returncode, 0, net.stderr)
                self.assertEqual(net.stdout, batchnet("net", file).stdout)

    def test_both_refuse_a_wrong_key_or_type(self):
        step = {"unit": "u", "time": 1}
        for steps, is_valid in [
            ([step], True),
            ([{**step, "max_wait": None}], True),
            ([{**step, "max_wiat": 1}], False),
            ([{**step, "time": "1"}], False),
            ([{**step, "time": -1}], False),
            ([{**step, "time": [1, 2, 3]}], False),
            (step, False),
        ]:
            with self.subTest(steps):
                product = {"name": "p", "steps": steps}
                scenario = {"format": 1, "unit": [{"name": "u"}], "product": [product]}
                self.assertEqual(self.validator.is_valid(scenario), is_valid)
                checked = batchnet("check", "-", text=json.dumps(scenario))
                self.assertEqual(checked.returncode, 0 if is_valid else 2)
