"""A unit is applied or asked about, wherever it stands and however it is spelt."""

from itertools import product

import pytest
from pytest import approx

from support import error, evaluate, spec_of, write, write_json

# The spec's unit, spellings of it, the size of another unit, and spellings of that.
KINDS = [
    ("mg/L", ["mg/L", "mg L-1", "mg_per_L", "mg dm-3"], 1e-3,
     ["µg/L", "ug L-1", "µg·L⁻¹", "ug_L", "ugN/L", "µg dm-3", "UG/L", "ppb", "ng/mL", "ug per L"]),
    ("g", ["g"], 1e-3, ["mg", "㎎", "мг"]),
    ("L/min", ["L/min", "L min-1"], 1e-3, ["mL/min", "mL min-1", "mL_per_min", "cm3 min-1"]),
    ("kg/m3", ["kg/m3", "kg m-3", "kg/m³"], 1e3, ["g/cm3", "g cm-3", "g/mL", "kg_L", "g/cm³"]),
    ("bar", ["bar"], 1e-2, ["kPa", "KPa"]),
    ("s", ["s", "sec", "secs"], 1e-3, ["ms", "msec"]),
    ("V", ["V", "Vrms"], 1e-3, ["mV", "mVrms", "mVpp"]),
    ("mm", ["mm"], 1e-3, ["µm", "um"]),
]  # fmt: skip
# A preamble and a header.
PLACES = [
    ("", "Result {}"), ("", "{} Result"), ("", "Result_{}_corrected"), ("", "Result ({}) net"),
    ("", "Result in {} as found"), ("", "Result 208 {}"), ("All results in {}", "Result"),
    ("Units: {}", "Result"), ("Results ({})", "Result"), ("Run 3,{} throughout", "Result"),
]  # fmt: skip


def _read(preamble, header, unit):
    write(f"{preamble}\n\nn,{header}\n1,1.5\n2,1.7\n".lstrip(), "t.csv")
    m = {"readings": {"file": "t.csv", "column": header}, "unit": unit}
    result = evaluate(spec_of("m", m=m))
    return result.measurands["y"].value, [problem.code for problem in result.warnings]


@pytest.mark.parametrize(("unit", "own", "size", "others"), KINDS)
def test_another_unit_is_never_passed_over_and_its_own_is_never_asked_about(
    unit, own, size, others
):
    faults = []
    for (preamble, header), spelt in product(PLACES, [*own, *others]):
        texts = preamble.format(spelt), header.format(spelt)
        value, codes = _read(*texts, unit)
        if spelt in own:
            is_right = (value, codes) == (approx(1.6), [])
        else:
            is_right = value == approx(1.6 * size) or codes == ["header-unit"]
        if not is_right:
            faults.append((*texts, value, codes))
    assert faults == []


@pytest.mark.parametrize("unit", ["g", "mg/L", "um", "mL", "s", "degC", "kPa", "%", "mV", "L/min"])
def test_ordinary_words_are_no_units(unit):
    preambles = [
        "Operator: KG", "Analyte: Mg", "Tare: 120.1 mg", "Sample volume: 50 mL", "Lot [A12]",
        "Detection limit (ug/L),0.5", "Started at 10:30 am in room B", "Max 220 g, d = 0.1 mg",
        "Ambient: 20.1 °C 1013 hPa", "Method: EPA 200.8 rev 5", "Flow: 1.0 mL/min", "S/N: 1234",
        "Instrument: GC-MS", "Instrument: a micrometer", "Sample: wheat grain", "Unit ID: A7",
        "Ten readings at one minute intervals", "Days in storage: 3", "Location: North Yard",
        "Volt meter: Fluke 87", "Sample: pound cake", "All samples in triplicate",
        "Limits in percent of reading", "Room in degrees Fahrenheit: 68", "Kept in darkness",
        "Results in accordance with ISO 17025", "Results in dry matter", "Units: Metric",
        "All readings in ascending order", "Unit: Fluke 87V", "Values in parentheses are old",
        "Readings taken in room 3", "Values in bold are out of range",
        "Stock: 1000 mg L-1", "Checked by A. N. Other", "min and max as found", "Date: 02/03/2026",
    ]  # fmt: skip
    headers = ["Result", "1 kg weight", "10 mm block", "m_1", "Mg dissolved", "NO3 as N found"]
    headers += ["Length (nom)", "Width (mid)", "Point M", "Weight T1", "m (Ag)", "T (K-type)"]
    cases = [*((own, "Result") for own in preambles), *(("", own) for own in headers)]
    assert [own for own in cases if _read(*own, unit) != (approx(1.6), [])] == []


@pytest.mark.parametrize(
    ("header", "mean", "codes"),
    [
        ("Error at 10 kg", 1600, ["header-unit"]),
        ("Error at 10 kg [g]", 1.6, []),
        ("Load 137 kg", 1600, []),
        ("m_Mg", 1.6, ["header-unit"]),
    ],
)
def test_a_unit_that_may_belong_to_something_else_in_the_header(header, mean, codes):
    assert _read("", header, "g") == (approx(mean), codes)


@pytest.mark.parametrize(
    ("preamble", "header", "unit"),
    [
        *(("", f"x ({own})", unit) for own, unit in [
            ("secs", "min"), ("mAmps", "A"), ("k Ohm", "ohm"), ("ft-lbs", "N m"), ("ltr", "mL"),
            ("mass%", "mg/kg"), ("Gew.-%", "mg/kg"), ("sccm", "L/min"), ("kg/cm2", "bar"),
        ]),
        *(("", own, "g") for own in ("Weight Kg", "WEIGHT_KG", "WeightKg", "Масса мг")),
        ("", "Pressure_PSI", "bar"), ("", "Length inches", "mm"), ("", "Torque in-lb", "N m"),
        ("", "TempF", "degC"), ("Unit: F", "T", "degC"), ("Unit,deg F", "T", "degC"),
        ("Unit: wt%", "w", "mg/L"), ("Unit: Milligramm", "x", "g"), ("Unit: N·cm", "x", "N m"),
        *((f"All values in {own}", "x", unit) for own, unit in [
            ("milligrams", "g"), ("grams", "kg"), ("millivolts", "V"), ("microns", "mm"),
            ("micrometres", "mm"), ("microinches", "mm"), ("pounds", "kg"), ("minutes", "s"),
        ]),
        *((f"Results in {own}", "x", unit) for own, unit in [
            ("mg/100 mL", "g/L"), ("g/100 g", "g/kg"), ("degrees F", "degC"), ("millibars", "bar"),
            ("kilopascals", "bar"), ("mm Hg", "kPa"), ("inches of water", "Pa"),
            ("parts per billion", "mg/kg"), ("nanograms per milliliter", "mg/L"),
            ("cubic metres per hour", "L/s"), ("foot-pounds", "N m"), ("centistokes", "m2/s"),
        ]),
        ("Frequency in kilohertz", "x", "Hz"), ("Temperature scale: Fahrenheit", "x", "degC"),
        ("Density in grams per cubic centimetre", "x", "kg/m3"), ("Weights in kilos", "x", "g"),
        ("Unit: mg/dL", "x", "mmol/L"), ("Y_Unit_Label,Volts", "x", "mV"),
        ("", "Conc (parts per billion)", "mg/kg"),
        ("Massas em miligramas", "x", "g"), ("", "Cond_uS", "mS/cm"),
        ("All results in wt%", "w", "mg/kg"),
    ],
)  # fmt: skip
def test_the_spellings_of_instruments_and_workshops(preamble, header, unit):
    assert _read(preamble, header, unit)[1] == ["header-unit"]


@pytest.mark.parametrize(
    ("preamble", "header", "unit"),
    [("Unit: C", "T", "degC"), ("Unit: KG", "x", "kg"),
     ("", "Cond_mS", "mS/cm"), ("All values in grams", "x", "g"),
     ("Results in mg/100 g", "x", "mg/100 g"), ("Temperatures in degrees C", "x", "degC"),
     ("Results in milligrams per litre", "x", "mg/L"), ("Pressures in kilopascals", "x", "kPa"),
     ("Temperatures in degrees F", "x", "g"), ("Percent solids,82.1", "x", "mg/kg"),
     ("Readability in mg: 0.01", "x", "g"),
     ("", "Sensor C", "degC"), ("", "t (msec)", "ms"), ("", "WEIGHT_KG", "kg")],
)  # fmt: skip
def test_such_a_spelling_of_the_right_unit_passes(preamble, header, unit):
    assert _read(preamble, header, unit) == (approx(1.6), [])


@pytest.mark.parametrize(
    ("header", "is_asked"),
    [("m_Kg", True), ("m in KG", True), ("m_mgs", True), ("m (㎎)", True), ("m_tare", False)],
)
def test_a_batch_names_the_column_that_a_misspelt_unit_keeps_it_from_using(cli, header, is_asked):
    spec = write_json(spec_of("m/V", m=(1, 0.01, "g"), V=(1, 0.01, "mL")))
    run = cli("batch", spec, write(f"{header},V\n1.1,5\n", "t.csv"))
    assert ("rename it m [its unit]" in run.err) == is_asked


@pytest.mark.parametrize(("under", "codes"), [("Deg F", ["header-unit"]), ("Avg", [])])
def test_a_row_of_units_that_a_range_passes_over(under, codes):
    write(f"No,x\n,{under}\n1,10.12\n2,10.31\n", "t.csv")
    m = {"readings": {"file": "t.csv", "column": "x", "range": "3:4"}, "unit": "degC"}
    assert [problem.code for problem in evaluate(spec_of("m", m=m)).warnings] == codes


@pytest.mark.parametrize(
    ("beside", "under", "is_asked"),
    [
        ("", "\nNote: all masses in mg", True),
        ("", "Unit:,mg", True),
        (",,Unit: mg", "", True),
        (",,Unit: g", "\nNote: all masses in g", False),
        (",,Tare: 5 mg", "\nOperator: AB", False),
    ],
)
def test_a_unit_beside_or_under_the_table(cli, beside, under, is_asked):
    write(f"No,m{beside}\n1,12.1\n2,12.3\n3,12.2\n{under}\n", "t.csv")
    m = {"readings": {"file": "t.csv", "column": "m"}, "unit": "g"}
    assert [own.code for own in evaluate(spec_of("m", m=m)).warnings] == ["header-unit"] * is_asked
    run = cli("batch", write_json(spec_of("m", m=(12, 0.1, "g"))), "t.csv")
    assert ("header-unit" in run.err) == is_asked


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("No,m,,,\n1,10.12,,Operator:,AB\n2,10.15,,Unit:,mg\n", ["header-unit"]),
        ("No,m,,Unit of measure,mg\n1,10.12\n2,10.15\n", ["header-unit"]),
        ("Unit: bar\n\nNo,m,SD,t (°C)\n1,10.12,0.1,20.1\n2,10.15,0.1,20.2\n", ["header-unit"]),
        ("Sample (mg),m\nA,10.12\nB,10.15\n", ["header-unit"]),
        ("Sample (lot),m\nA,10.12\nB,10.15\n", []),
        ("No,m,Notes\n1,10.12,All values in mg\n2,10.15,\n", ["header-unit"]),
        ("No,m,tare in mg\n1,10.12,5.1\n2,10.15,5.2\n", []),
        ("Unit: bar\n\nNo,m,p\n1,10.12,5.1\n2,10.15,5.2\n", []),
        ("Unit: bar\n\nNo,m,day\n1,10.12,5\n2,10.15,5\n", ["header-unit"]),
    ],
)
def test_whose_unit_a_note_states(text, codes):
    m = {"readings": {"file": write(text, "t.csv").name, "column": "m"}, "unit": "g"}
    assert [own.code for own in evaluate(spec_of("m", m=m)).warnings] == codes


@pytest.mark.parametrize(
    ("titles", "first", "second", "pick", "mean"),
    [
        ("Unit", "mA", "A", {"row": "Cd"}, 10300),
        ("Unit,Remark", "mA,ok", "A,ok", {"row": "Cd"}, 10300),
        ("Unit", "A", "", {"row": "Cd"}, 10300),
        ("Mean,Unit", "1.1,mA", "10.3,A", {"range": "B3:D3"}, 10300),
        ("Class", "B", "A", {"range": "B3:D3"}, 10.3),
        ("Operator", "MS", "MS", {"range": "B3:D3"}, 10.3),
    ],
)
def test_a_unit_after_readings_that_run_across(titles, first, second, pick, mean):
    write(f"Id,R1,R2,R3,{titles}\nPb,1.1,1.2,1.0,{first}\nCd,10.1,10.2,10.6,{second}\n", "t.csv")
    result = evaluate(spec_of("m", m={"readings": {"file": "t.csv", **pick}, "unit": "mA"}))
    assert (result.measurands["y"].value, result.warnings) == (approx(mean), [])


@pytest.mark.parametrize(("unit", "codes"), [("ug/L", ["header-unit"]), ("mg/L", [])])
@pytest.mark.parametrize("pick", [{"where": {"Id": "Cd"}}, {"range": "3:4"}])
def test_a_unit_that_is_written_once_in_a_row_that_is_not_read(pick, unit, codes):
    write(f"Id,m,Unit\nPb,1.1,{unit}\nCd,10.1,\nCd,10.3,\n", "t.csv")
    m = {"readings": {"file": "t.csv", "column": "m", **pick}, "unit": "mg/L"}
    assert [own.code for own in evaluate(spec_of("m", m=m)).warnings] == codes


@pytest.mark.parametrize(
    ("text", "cells", "mean", "codes"),
    [
        ("P,Nominal,Unit,a [mg],b [mg]\nP1,100,kg,12.1,12.3", "D2:E2", 0.0122, []),
        ("P,a [mg],b [mg],Nominal,Unit\nP1,12.1,12.3,100,kg", "B2:C2", 0.0122, []),
        ("P,Nominal,Unit,a,b\nP1,100,kg,12.1,12.3", "D2:E2", 12.2, ["header-unit"]),
        ("P,a,b,Nominal,Unit\nP1,12.1,12.3,100,kg", "B2:C2", 12.2, ["header-unit"]),
        ("P,a,b,Unit\nP1,12.1,12.3,mL", "B2:C2", 12.2, ["header-unit"]),
        ("P,a [g],b [g],Unit\nP1,12.1,12.3,mg", "B2:C2", 12.2, ["header-unit"]),
        ("P,a_mg,b_mg\nP0,<1,<1\nP1,12.1,12.3", "B3:C3", 0.0122, []),
        ("P,A1_KG,A2_KG\nP1,12.1,12.3", "B2:C2", 12.2, ["header-unit"]),
        ("P,a,b,Temp,Unit\nP1,12.1,12.3,20.5,degC", "B2:C2", 12.2, []),
        ("P,a,b,Nominal (kg)\nP1,12.1,12.3,1", "B2:C2", 12.2, []),
        ("P,Load 10 kg,Load 20 kg\nP1,12.1,12.3", "B2:C2", 12.2, ["header-unit"]),
        ("P,Flask,a,b\nP1,A,12.1,12.3", "C2:D2", 12.2, []),
        ("P,Unit,Level,a,b\nP1,mg,L,12.1,12.3", "D2:E2", 0.0122, []),
        ("Mass (mg),a,b\nP1,12.1,12.3", "B2:C2", 12.2, ["header-unit"]),
        ("mg,a,b\nP1,12.1,12.3", "B2:C2", 12.2, ["header-unit"]),
        ("P,Error (mg),a,b\nP1,,12.1,12.3", "C2:D2", 12.2, ["header-unit"]),
        ("P,a,b,Mean (mg),Temp\nP1,12.1,12.3,12.2,20.5", "B2:C2", 12.2, ["header-unit"]),
        ("P,t,Unit,a,b\nP1,20.5,degC,12.1,12.3", "D2:E2", 12.2, []),
        ("P,Nominal,Unit,a,b,Unit\nP1,100,kg,12.1,12.3,mg", "D2:E2", 0.0122, []),
        ("P,a,b,Result unit\nMetals,,,\nP0,<1,<1,g\nP1,12.1,12.3,mg", "B4:C4", 0.0122, []),
        ("P,Replicates,,Unit\n,a,b,\nP1,12.1,12.3,mg", "B3:C3", 0.0122, []),
        ("P,a,b\nP1,12.1,12.3,mg", "B2:C2", 12.2, ["header-unit"]),
        ("P,a,b\nP1,12.1,12.3\nUnit: mg", "B2:C2", 12.2, ["header-unit"]),
    ],
)
def test_the_unit_of_readings_that_run_across(text, cells, mean, codes):
    write(text, "t.csv")
    picks = [
        {"range": cells},
        *([{"row": "P1"}] if "Nominal" not in text and "20.5" not in text else []),
    ]
    for pick in picks:
        result = evaluate(spec_of("m", m={"readings": {"file": "t.csv", **pick}, "unit": "g"}))
        assert result.measurands["y"].value == approx(mean)
        assert [own.code for own in result.warnings] == codes


def test_no_reading_after_a_column_of_units_is_lost():
    write("P,a,b,Unit,c,d,Unit\nP1,12.1,12.4,mg,12.9,13.1,mg\n", "t.csv")
    m = {"readings": {"file": "t.csv", "row": "P1"}, "unit": "g"}
    assert error(spec_of("m", m=m)).code == "bad-cell"
