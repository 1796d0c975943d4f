"""Hildebrand's Method I with five normal inputs: the job that the peers are given too."""

from pathlib import Path
from typing import Any

import yaml

EQUATION = "dF + (dF - dH) * V * rho / m"
INPUTS = {
    "dF": (16.35, 0.05),
    "dH": (15.3, 0.1),
    "V": (5.2295, 0.0746),
    "rho": (0.9001, 0.0001),
    "m": (3.0164, 0.0057),
}


def equation(dF: Any, dH: Any, V: Any, rho: Any, m: Any) -> Any:
    return dF + (dF - dH) * V * rho / m


def write_spec(folder: Path) -> Path:
    inputs = {name: {"value": value, "u": u} for name, (value, u) in INPUTS.items()}
    path = folder / "method-one.yaml"
    path.write_text(yaml.safe_dump({"measurands": {"dP": EQUATION}, "inputs": inputs}))
    return path
