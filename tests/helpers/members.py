"""Small cases of members, written from Python values."""

import csv

import vincolo
from support import CASES
from vincolo.case.starter import as_toml

SILOS = {"knowledge": {"FC": 1.10}, "masonry.m": {"fm": "3.8 MPa", "tau0": "0.057 MPa"}}
# With gamma_M = 1 these are design values, and the pier's area is 1 m².
UNIT = {"knowledge": {"FC": 1.0}, "masonry.m": {"fm": "2 MPa", "tau0": "0.04 MPa", "fv0": "0.1 MPa"}}
PIER = {"masonry": "m", "gamma_M": 1, "length": "2 m", "thickness": "0.5 m", "height": "3 m"}
REGULAR = {"texture": "regular", "unit_strength": "10 MPa", "interlocking": 1}
# The design actions of Cannas 2011, in kN and kN·m.
ACTIONS = list(csv.DictReader((CASES / "silos-actions.csv").read_text().splitlines()))
M08 = {"masonry": "m", "length": "1.6 m", "thickness": "0.98 m", "height": "3.65 m"}
_UNITS = {"N": "kN", "V": "kN", "M": "kN*m", "M_out": "kN*m", "drift": "%"}


def action(**values):
    return {key: f"{value} {_UNITS[key]}" if key in _UNITS else value for key, value in values.items()}


def write(folder, members, base=UNIT, edition="NTC2018"):
    """A key set to None is left out."""
    lines = [f'edition = "{edition}"']
    for header, table in (base | {f"members.{name}": each for name, each in members.items()}).items():
        lines += [f"[{header}]", *(f"{key} = {as_toml(value)}" for key, value in table.items() if value is not None)]
    (folder / "case.toml").write_text("\n".join(lines), encoding="utf-8")
    return folder / "case.toml"


def assess(folder, members, base=UNIT, edition="NTC2018"):
    return vincolo.assess(write(folder, members, base, edition))


def column(trace, member, key, count):
    return [trace[f"members.{member}.actions.{row + 1}.{key}"].value for row in range(count)]


def warned(trace, words):
    return any(words in str(warning) for warning in trace.warnings)
