"""PTB's Digital Calibration Certificate, schema 3.3.0. Nothing that the spec lacks is made up."""

import math
import re
from collections.abc import Iterable, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from engine.documents.specs.document import DICT_NAME
from engine.evaluation.result.records import Evaluation, MeasurandResult, PointResult
from engine.reports.blocks import Paragraph, one_line
from engine.reports.dsi import dsi_unit
from engine.reports.outline import certificate
from engine.reports.outline.quantities import described
from engine.reports.outline.style import Style
from engine.support.language import Language
from engine.support.problems import Location, Refusal, SpecError, listing, located
from engine.support.rounding import significant

_NAMESPACES = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si"}
_REQUIRED = (
    *("id", "laboratory", "country", "location", "customer", "item", "serial", "method"),
    *("conditions", "signed_by"),
)


def render(result: Evaluation, language: Language) -> bytes:
    _check(result)
    writer = _Writer(result, language)
    root = _element("digitalCalibrationCertificate", writer.administration(), writer.results())
    root.attrib |= {**_NAMESPACES, "schemaVersion": "3.3.0"}
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return document + b"\n"


def _check(result: Evaluation) -> None:
    place = Location(result.files[0].path if result.files else DICT_NAME)
    details = result.certificate
    lacking = [f"'{key}'" for key in _REQUIRED if key not in details]
    needs = []
    if lacking:
        needs.append(f"{listing(lacking, most=20)} under 'certificate'")
    if not result.date:
        needs.append("the 'date' of the measurement")
    if not any(point.measurands for point in result.each_point):
        needs.append("'measurands'")
    problems = [place.error("missing-key", f"a DCC needs {text}", "add it") for text in needs]
    if not re.fullmatch("[A-Za-z]{2}", details.get("country", "BR")):
        message = "a DCC needs 'country' as its two-letter code"
        problems.append(place.error("bad-value", message, "write it as BR or DE"))
    if result.set:
        message = "a DCC certifies the spec as it stands, not a what-if"
        problems.append(
            Location("--set").error("unused-key", message, "put the numbers in the spec")
        )
    if problems:
        raise SpecError(problems)


def _element(tag: str, *children: Element | str | None) -> Element:
    element = Element(tag if ":" in tag else f"dcc:{tag}")
    for child in children:
        if isinstance(child, str):
            element.text = one_line(child)
        elif child is not None:
            element.append(child)
    return element


def _listed(tag: str, items: Iterable[object]) -> Element:
    return _element(tag, " ".join(map(str, items)))


class _Writer:
    def __init__(self, result: Evaluation, language: Language) -> None:
        self._result, self._details = result, result.certificate
        self._style, self._tag = Style(language, result.rounding), language.tag[:2]

    def administration(self) -> Element:
        details = self._details
        day = (self._result.date or "")[:10]  # the format has no time of day
        core = _element(
            "coreData",
            _element("countryCodeISO3166_1", details["country"].upper()),
            _element("usedLangCodeISO639_1", self._tag),
            _element("mandatoryLangCodeISO639_1", self._tag),
            _element("uniqueIdentifier", details["id"]),
            _element("beginPerformanceDate", day),
            _element("endPerformanceDate", day),
            _element("performanceLocation", details["location"]),
            _element("issueDate", details["date"][:10]) if "date" in details else None,
        )
        serial = self._identified(
            "manufacturer", details["serial"], self._style.say("serial number")
        )
        signer = _element("person", self._text("name", details["signed_by"]))
        return _element(
            "administrativeData",
            _element("dccSoftware", self._software()),
            core,
            _element("items", _element("item", self._text("name", details["item"]), serial)),
            _element("calibrationLaboratory", self._contact("contact", details["laboratory"])),
            _element("respPersons", _element("respPerson", signer, _element("mainSigner", "true"))),
            self._contact("customer", details["customer"]),
        )

    def results(self) -> Element:
        result, say = self._result, self._style.say
        conditions = _element("data", self._text("text", self._details["conditions"]))
        equipment = [
            _element(
                "measuringEquipment",
                self._text("name", name),
                self._text("description", described(item, self._style)),
            )
            for name, item in result.instruments.items()
        ]
        tables = certificate.tables(result, self._style)
        return _element(
            "measurementResults",
            _element(
                "measurementResult",
                self._text("name", result.title or self._details["item"]),
                _element(
                    "usedMethods",
                    _element("usedMethod", self._text("name", self._details["method"])),
                ),
                _element("usedSoftware", self._software()),
                _element("measuringEquipments", *equipment) if equipment else None,
                _element(
                    "influenceConditions",
                    _element(
                        "influenceCondition", self._text("name", say("conditions")), conditions
                    ),
                ),
                _element("results", *(self._table(name, points) for name, points in tables)),
            ),
        )

    def _table(self, name: str, points: Sequence[PointResult]) -> Element:
        results = [point.measurands[name] for point in points]
        columns = []
        with located(results[0].definition.location):
            for other in certificate.given_names(points):
                values = (significant(point.given[other].value, 14) for point in points)
                numbers = _numbers(values, points[0].given[other].unit)
                columns.append(_element("quantity", self._text("name", other), numbers))
            numbers = _numbers((item.rounded.value for item in results), results[0].unit)
            if points[0].label:
                numbers.insert(
                    0, _listed("si:labelXMLList", ("_".join(p.label.split()) for p in points))
                )
            numbers.append(_uncertainties(results))
            columns.append(
                _element("quantity", self._text("name", name), numbers, self._decisions(results))
            )
        notes = (
            b.text for b in certificate.notes(name, points, self._style) if isinstance(b, Paragraph)
        )
        description = self._text("description", " ".join(notes))
        data = _element("data", _element("list", *columns))
        title = f"{points[0].section}: {name}" if points[0].section else name
        return _element("result", self._text("name", title), description, data)

    def _decisions(self, results: Sequence[MeasurandResult]) -> Element | None:
        conformities = [item.conformity for item in results if item.conformity]
        if not conformities:
            return None
        words = (re.sub("-(.)", lambda m: m[1].upper(), item.decision) for item in conformities)
        limits = []
        for side, kind in enumerate(("Lower", "Upper")):
            if math.isfinite(conformities[0].tolerance[side]):
                numbers = _numbers(
                    (significant(item.tolerance[side], 14) for item in conformities),
                    results[0].unit,
                )
                limits.append(_element("quantity", numbers))
                limits[-1].set("refType", f"basic_toleranceLimit{kind}")
        entry = _element("metaData", _listed("conformityXMLList", words), _element("data", *limits))
        entry.set("refType", "basic_conformity")
        return _element("measurementMetaData", entry)

    def _text(self, tag: str, text: str) -> Element:
        content = _element("content", text)
        content.set("lang", self._tag)
        return _element(tag, content)

    def _contact(self, tag: str, text: str) -> Element:
        return _element(
            tag, self._text("name", text), _element("location", self._text("further", text))
        )

    def _identified(self, issuer: str, value: str, name: str) -> Element:
        parts = _element("issuer", issuer), _element("value", value), self._text("name", name)
        return _element("identifications", _element("identification", *parts))

    def _software(self) -> Element:
        release = _element("release", f"v{self._result.engine}")
        return _element("software", self._text("name", "gum-engine"), release)


def _numbers(values: Iterable[str], unit: str) -> Element:
    parts = _listed("si:valueXMLList", values), _element("si:unitXMLList", dsi_unit(unit))
    return _element("si:realListXMLList", *parts)


def _uncertainties(results: Sequence[MeasurandResult]) -> Element:
    if any(item.k < 1 for item in results):
        raise Refusal(
            "bad-value", "a DCC needs a coverage factor of 1 or more", "raise the coverage"
        )
    expanded = _element(
        "si:expandedMUXMLList",
        _listed("si:valueExpandedMUXMLList", (item.rounded.U for item in results)),
        _listed("si:coverageFactorXMLList", (f"{item.k:.3f}" for item in results)),
        _listed("si:coverageProbabilityXMLList", (f"{item.probability:.6f}" for item in results)),
    )
    return _element("si:measurementUncertaintyUnivariateXMLList", expanded)
