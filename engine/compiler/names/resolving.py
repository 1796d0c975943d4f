"""Finding what each name in a spec and its imports stands for."""

from collections.abc import Mapping, Sequence

from engine.compiler.measured_data.calibrations import Fitted
from engine.compiler.names.equations import ordered_equations
from engine.compiler.names.functions import read_functions, read_signatures
from engine.compiler.names.namespace import Namespace
from engine.documents.specs.replacing import QUANTITY_SECTIONS
from engine.documents.specs.spec_file import SpecFile, check_name


def resolve_names(files: Sequence[SpecFile], curves: Mapping[str, Fitted]) -> list[Namespace]:
    """Returns a namespace for each file. A file comes after those that it imports."""
    found: dict[SpecFile, Namespace] = {}
    for file in files:
        imports = {alias: found[other] if other else None for alias, other in file.imports.items()}
        namespace = found[file] = Namespace(file, imports, _sections(file))
        for name in file.root.section("calibrations"):
            fitted = curves.get(file.prefix + name)
            namespace.curves[name] = fitted is not None
            if fitted:
                namespace.parameters += [f"{name}.{word}" for word in fitted.parameter_names]
        namespace.signatures = read_signatures(namespace)
        namespace.functions = read_functions(namespace)
        namespace.equations = ordered_equations(namespace)
    return list(found.values())


def _sections(file: SpecFile) -> dict[str, str]:
    found: dict[str, str] = {}
    for section in QUANTITY_SECTIONS:
        for name, entry in file.root.section(section).items():
            problem = check_name(name, entry)
            if name in found:
                message = f"{name} is defined both in '{found[name]}' and in '{section}'"
                problem = entry.key_location.error("repeated-key", message, "rename one of them")
            if problem:
                file.ledger.problems.append(problem)
            else:
                found[name] = section
    return found
