"""Every call of a public name that the manual prints can be made as it is printed."""

import ast
import inspect
import re

import pytest

import explorer
import numerics
from tests.harness import ROOT

PUBLIC = {name: getattr(one, name) for one in (numerics, explorer) for name in one.__all__}
CLASSES = [value for value in PUBLIC.values() if inspect.isclass(value)]


def signatures_of(name):
    """Those of the public function or class with this name, or else of the public methods."""
    owner, _, name = name.rpartition(".")
    if name in PUBLIC and owner in ("", "numerics", "explorer"):
        return [inspect.signature(PUBLIC[name])]
    if owner in ("np", "numpy", "hv", "pn", "scipy", "torch"):
        return []
    found = []
    for kind in [PUBLIC[owner]] if owner in PUBLIC else CLASSES:
        if inspect.isroutine(method := getattr(kind, name, None)):
            parameters = inspect.signature(method).parameters.values()
            found.append(inspect.Signature([one for one in parameters if one.name != "self"]))
    return found


def fault(signature, arguments, is_definition):
    """What is wrong with these arguments. A definition must have the real names and defaults."""
    by_place, _, by_name = arguments.replace("…", "...").partition("*, ")
    by_name = re.sub(r"(^|, )(\w+)(?=,|$)", r"\1\2=...", by_name)
    call = ast.parse(f"f({by_place}{by_name})", mode="eval").body
    keywords = {keyword.arg: ast.unparse(keyword.value) for keyword in call.keywords}
    places = [ast.unparse(argument) for argument in call.args if ast.unparse(argument) != "..."]
    try:
        (signature.bind if is_definition else signature.bind_partial)(*places, **keywords)
    except TypeError as error:
        return str(error)
    if is_definition and places != list(signature.parameters)[: len(places)]:
        return "other names or another order"
    for name, printed in keywords.items() if is_definition else ():
        default = signature.parameters[name].default
        if printed != "..." and ast.literal_eval(printed) != default:
            return f"{name} has the default {default!r}"
    return ""


def printed_calls():
    """The first cell of a table's row defines a name. Any other call is an example."""
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        text = page.read_text("utf-8")
        for start, name, arguments in re.findall(
            r"(?m)(^\| )?`([\w.]+)\(([^`()]*(?:\(\))?)\)`", text
        ):
            if signatures_of(name):
                yield pytest.param(name, arguments, bool(start), id=f"{page.name}: {name}")


CALLS = list(printed_calls())


@pytest.mark.parametrize(("name", "arguments", "is_definition"), CALLS)
def test_a_printed_call_fits_the_real_signature(name, arguments, is_definition):
    faults = [fault(signature, arguments, is_definition) for signature in signatures_of(name)]
    assert "" in faults, f"{name}({arguments}): {faults[0]}"


@pytest.mark.parametrize(
    "arguments", ["g, a, M, excess", "g, M, a", "g, a", "g, a, M, *, db", "g, a, M, *, excess=3"]
)
def test_a_misprinted_signature_is_found(arguments):
    assert len(CALLS) > 60
    assert fault(inspect.signature(numerics.shortest_dual), arguments, True)
