"""The variants of a spec as one model, in which each problem is said once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.compiler.model import Model
from engine.documents.specs.variant import Variant
from engine.model.parts import InstrumentRecord
from engine.support.problems import Problem, in_reading_order, listing, quoted


def merged(models: Sequence[Model], variants: Sequence[Variant]) -> Model:
    if len(models) == 1:
        return models[0]
    instruments: dict[str, InstrumentRecord] = {}
    for name, record in (pair for own in models for pair in own.instruments.items()):
        inputs = (*instruments.get(name, record).inputs, *record.inputs)
        instruments[name] = replace(record, inputs=tuple(dict.fromkeys(inputs)))
    warnings = said_once([own.warnings for own in models], variants)
    pins = [pin for own in models for pin in own.pins if pin.point is not None]
    return replace(
        models[0],
        variants=tuple(models),
        points=tuple(sorted((p for own in models for p in own.points), key=lambda p: p.number)),
        pins=(*(pin for pin in models[0].pins if pin.point is None), *pins),
        instruments=instruments,
        lapsed_today=tuple(dict.fromkeys(p for own in models for p in own.lapsed_today)),
        reliances=tuple(dict.fromkeys(item for own in models for item in own.reliances)),
        conversions=tuple(dict.fromkeys(item for own in models for item in own.conversions)),
        tables=tuple(dict.fromkeys(item for own in models for item in own.tables)),
        digests={path: digest for own in models for path, digest in own.digests.items()},
        warnings=tuple(warnings),
    )


def said_once(found: Sequence[Sequence[Problem]], variants: Sequence[Variant]) -> list[Problem]:
    """`found` has the problems of each variant. One that only some have names their points."""
    havers: defaultdict[Problem, list[Variant]] = defaultdict(list)
    for problems, variant in zip(found, variants, strict=True):
        for problem in dict.fromkeys(problems):
            havers[problem].append(variant)
    return in_reading_order(_with_points(havers, len(variants)))


def _with_points(havers: dict[Problem, list[Variant]], count: int) -> Iterator[Problem]:
    for problem, variants in havers.items():
        chosen = [
            own for variant in variants if variant.selection for own in variant.selection.chosen
        ]
        places = {(own.location.file, own.location.line) for own in chosen}
        if len(variants) == count or (problem.file, problem.line) in places:
            yield problem
        elif problem.code != "unused-input":  # What any point uses is used.
            labels = [quoted(own.label) for own in sorted(chosen, key=lambda own: own.number)]
            where = f"at the {'points' if labels[1:] else 'point'} {listing(labels)}"
            yield replace(problem, message=f"{where}: {problem.message}")
