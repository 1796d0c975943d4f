"""One result's conformity, as it is reported."""

import math
from dataclasses import dataclass

from engine.methods.conformity.global_risk import global_risks, within
from engine.methods.conformity.requirement import Requirement
from engine.methods.conformity.rules import Decisions
from engine.model.findings import at_row
from engine.support.arrays import Interval
from engine.support.result_fields import ReportOnly, Section


@dataclass(frozen=True, kw_only=True)
class ConformityResult:
    rule: str
    tolerance: Interval
    decision: str
    probability: float
    specific_risk: float  # The probability that this decision is wrong.
    acceptance: Interval | None
    tur: float | None
    consumer_risk: Section[float] = None
    producer_risk: Section[float] = None
    probability_monte_carlo: Section[float] = None
    statement: str = ""
    requirement: ReportOnly[Requirement]
    is_in_doubt: ReportOnly[bool] = False  # Whether the GUM's result is known not to hold.


def assess(requirement: Requirement, decided: Decisions, row: int) -> ConformityResult:
    decision = str(decided.decision[row])
    probability = at_row(decided.probability, row)
    measured = decided.measured
    requirement = decided.requirement(requirement, row)
    tolerance = requirement.lower, requirement.upper
    low, high = at_row(decided.low, row), at_row(decided.high, row)
    acceptance = None if math.isnan(low) else (low, high)
    u, expanded = at_row(measured.u, row), at_row(measured.expanded, row)
    consumer = producer = None
    if requirement.process:
        consumer, producer = global_risks(
            requirement.process, tolerance, acceptance, u, at_row(measured.dof, row)
        )
    risk = probability
    if decision.endswith("pass"):
        sides = [(-math.inf, requirement.lower), (requirement.upper, math.inf)]
        tails = [side for side in sides if side[0] < side[1] and u > 0]
        risk = sum(
            (at_row(within(side, measured.value, measured.u, measured.dof), row) for side in tails),
            0.0,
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
