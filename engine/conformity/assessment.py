"""One result's conformity, as it is reported."""

import math
from dataclasses import dataclass

from engine.arrays import Array, Interval, Mask
from engine.conformity.global_risk import global_risks, within
from engine.conformity.rules import TWO_SIDED, Measured, Requirement, decide
from engine.problems import Caution
from engine.result_fields import ReportOnly, Section


@dataclass(frozen=True, kw_only=True)
class ConformityResult:
    rule: str
    tolerance: Interval
    decision: str
    probability: float
    specific_risk: float  # that this decision is wrong
    acceptance: Interval | None
    tur: float | None
    consumer_risk: Section[float] = None
    producer_risk: Section[float] = None
    probability_monte_carlo: Section[float] = None
    statement: str = ""
    requirement: ReportOnly[Requirement]


def assess(requirement: Requirement, measured: Measured) -> ConformityResult:
    """`measured` holds one row."""
    decided = decide(requirement, measured)
    decision, probability = str(decided.decision[0]), float(decided.probability[0])
    tolerance = requirement.lower, requirement.upper
    low, high = decided.low.item(), decided.high.item()
    acceptance = None if math.isnan(low) else (low, high)
    u, expanded = measured.u.item(), measured.expanded.item()
    consumer = producer = None
    if requirement.process:
        consumer, producer = global_risks(
            requirement.process, tolerance, acceptance, u, measured.dof.item()
        )
    risk = probability
    if decision.endswith("pass"):
        sides = [(-math.inf, requirement.lower), (requirement.upper, math.inf)]
        tails = [side for side in sides if side[0] < side[1] and u > 0]
        risk = sum(
            (within(side, measured.value, measured.u, measured.dof).item() for side in tails), 0.0
        )
    has_ratio = expanded > 0 and math.isfinite(requirement.half_tolerance)
    return ConformityResult(
        rule=requirement.rule,
        tolerance=tolerance,
        decision=decision,
        probability=probability,
        specific_risk=risk,
        acceptance=acceptance,
        tur=requirement.half_tolerance / expanded if has_ratio else None,
        consumer_risk=consumer,
        producer_risk=producer,
        requirement=requirement,
    )


def coverage_caution(requirement: Requirement, probability: Array) -> tuple[Mask, Caution]:
    """The rows that it holds for, and the caution."""
    return (requirement.rule in TWO_SIDED) & (abs(probability - 0.95) > 0.011), Caution(
        "rule-coverage",
        f"the rule '{requirement.rule}' is meant for U at 95 % coverage, and this U is not",
        "set 'coverage: {probability: 0.95}', or choose another rule",
    )
