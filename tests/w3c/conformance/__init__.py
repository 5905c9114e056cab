"""Runs the W3C's test suites on xrqc. It shares its terms and its way to call xrqc with the answer tests."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "answers"))
