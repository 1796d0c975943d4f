"""Which interval to report, and models on which the plain methods stumble."""

import math

import pytest
from pytest import approx
from scipy import stats

import engine
from engine.support.resources import shipped_models
from support import evaluate, spec_of, warning_codes, write_json

DRAWN = {"monte_carlo": {}}
PUBLISHED = [n for n in shipped_models() if n.startswith(("gum-", "eurachem-", "hildebrand-"))]


def _run(spec, **options):
    return evaluate(spec, **options).measurands["y"].monte_carlo


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_budgets_may_report_their_interval(name):
    result = engine.evaluate(name, trials=1_000_000)
    assert {item.monte_carlo.report for item in result.measurands.values()} == {"gum"}


def test_jcgm_101_9_3_may_not():
    def between(low, high):
        return {"limits": [low, high]}

    spec = spec_of(
        "(m + d)*(1 + (a - 1.2)*(1/w - 1/r)) - 100000",
        m=(100_000, 0.05),
        d=(1.234, 0.02),
        a=between(1.1, 1.3),
        w=between(7000, 9000),
        r=between(7950, 8050),
    )
    run = _run(spec, monte_carlo=True)
    assert (run.report, run.cause, run.u) == ("monte-carlo", "nonlinear", approx(0.0754, abs=3e-4))


def test_a_dominant_rectangle_leads_with_monte_carlo(cli):
    x = {"value": 5, "half_width": 1}
    spec = spec_of("x + e", None, DRAWN, x=x, e={"value": 0, "u": 0.01, "dof": 4})
    run = _run(spec)
    assert (run.report, run.cause, run.gum_coverage) == ("monte-carlo", "shape", approx(1, 1e-4))
    assert run.statement.startswith("y = 5.00, u = 0.58; symmetric coverage interval [4.05, 5.95]")
    out = " ".join(cli("evaluate", write_json(spec)).out.split())
    assert out.startswith(run.statement)
    assert "GUM interval is 19 % wider" in out  # 1.96/√3 over 0.95


def test_finite_dof_alone_are_no_reason():
    few = {"value": 0, "u": 1, "dof": 3}
    run = _run(spec_of("a + b + c", None, DRAWN, a=few, b=few, c=few))
    assert (run.verdict, run.report, run.cause) == ("not-validated", "gum", "dof")


def test_an_inconclusive_run_goes_on_unless_its_trials_are_stated():
    spec = spec_of("x", None, DRAWN, x={"value": 5, "u": 0.071, "dof": 4})
    fixed, free = _run(spec, trials=1_000_000), _run(spec)
    assert (fixed.verdict, free.verdict) == ("inconclusive", "validated")
    assert free.trials > fixed.trials
    assert free.gum_coverage == approx(0.95, abs=5e-4)
    assert free == _run(spec, jobs=1)


def test_a_conclusive_run_keeps_its_numbers():
    spec = spec_of("x", None, DRAWN, x=(5, 1))
    assert _run(spec) == _run(spec, trials=1_000_000)


@pytest.mark.parametrize("equation", ["sqrt(a^2 + b^2)", "(a*a + b*b)^0.5", "hypot(a, b)"])
def test_a_magnitude_at_zero(equation):
    spec = spec_of(equation, None, DRAWN, a=(0, 1), b=(0, 1))
    assert warning_codes(spec) == ["non-smooth"]
    assert _run(spec).mean == approx(stats.rayleigh.mean(), abs=0.003)


def test_an_angle_at_the_cut():
    run = _run(spec_of("atan2(b, a)", None, DRAWN, a=(-1, 0.01), b=(0.004, 0.01)))
    assert (run.mean, run.u) == approx((math.pi - 0.004, 0.01), rel=0.005)


def test_an_adaptive_run_watches_the_shortest_interval():
    x = {"value": 3, "u": math.sqrt(3), "distribution": "gamma"}
    extra = {"monte_carlo": {"trials": "adaptive", "digits": 1}}
    coarse = _run(spec_of("x", None, extra, x=x))
    assert coarse.shortest == approx((0.3035, 6.4012), abs=coarse.tolerance / 5)


def test_a_u_near_the_last_bit_gets_no_verdict_and_no_slack():
    limit = {"rule": "simple", "upper": 0}
    spec = {
        "measurands": {"y": {"equation": "f - 1e7", "conformity": limit}},
        "inputs": {"f": {"value": 10_000_000.000000002, "u": 2e-10}},
    }
    result = evaluate(spec, trials=10_000)
    y = result.measurands["y"]
    assert (y.monte_carlo.verdict, y.conformity.decision) == ("inconclusive", "fail")
    assert "precision" in [problem.code for problem in result.warnings]
    assert warning_codes(spec_of("x*0.1*3/x", x=(7, 0.1))) == []


@pytest.mark.parametrize("size", [1, 1e-120, 1e120])
@pytest.mark.parametrize(("equation", "power"), [("1/x", -1), ("sqrt(x)", 0.5), ("x^-0.5", -0.5)])
def test_higher_orders_do_not_depend_on_the_size(equation, power, size):
    p, w = power, 0.05
    variance = (p * w) ** 2 + ((p * (p - 1)) ** 2 / 2 + p * p * (p - 1) * (p - 2)) * w**4
    y = evaluate(spec_of(equation, None, {"order": 2}, x=(size, w * size))).measurands["y"]
    assert y.u / y.value == approx(math.sqrt(variance))


def test_rounding_that_lowers_u():
    assert warning_codes(spec_of("x", None, {"report": {"digits": 1}}, x=(1, 0.07))) == [
        "precision"
    ]
    assert warning_codes(spec_of("x", None, {"report": {"digits": 1}}, x=(1, 0.1))) == []
