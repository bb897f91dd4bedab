"""Finds the value that each override names."""

from vincolo.case.model import Override
from vincolo.evaluation.node import Node
from vincolo.evaluation.run import Replacement, Run
from vincolo.formula.quantities import QuantityError
from vincolo.formula.texts import clean_text
from vincolo.messages.diagnostic import Diagnostic, InputError, Severity
from vincolo.messages.hints import nearest
from vincolo.messages.message import Message
from vincolo.rulebook.scope import Scope


def apply_overrides(run: Run, only_known: bool = False) -> list[Diagnostic]:
    """Gives a warning for each override of a value that the rules no longer have.

    With `only_known`, an override of a row that is still to be read is passed over.
    """
    waiting, faults, retired = list(run.case.overrides), [], []
    scopes = [scope for scope in run.case.book.root.walk() if scope.traced] if waiting else []
    # Rows that the rules make may rest on overridden values, so they come last, each scope in a run of its own.
    for scope in sorted(scopes, key=lambda scope: scope.generated):
        finder = None
        for override in list(waiting):
            owner, _, key = override.name.rpartition(".")
            key = scope.current(key)
            if key not in scope.entries and key not in scope.retired:
                continue
            finder = finder or run.fork(sharing=True)
            if owner not in finder.named(scope):
                continue
            waiting.remove(override)
            if key not in scope.entries:
                cause = Message("retired_override", name=override.name)
                retired.append(Diagnostic(override.value.origin, "", cause, Severity.WARNING))
                continue
            try:
                _replace(run, run.graph.node(scope, key), finder.named(scope)[owner], override)
            except QuantityError as error:
                faults.append((override, error.cause))
    faults += [(override, _unknown(run, scopes, override.name)) for override in waiting if not only_known]
    if faults:
        raise InputError(*(Diagnostic(each.value.origin, f"overrides.{each.name}", cause) for each, cause in faults))
    return retired


def _replace(run: Run, node: Node, row: int, override: Override) -> None:
    definition = node.definition
    if row in run.given(node) or not definition.branches:
        raise QuantityError(Message("override_of_input"))
    if definition.parameters or definition.refers_to:
        raise QuantityError(Message("override_of_function"))
    if row in run.overrides.get(node, {}):
        raise QuantityError(Message("overridden_twice"))
    value, reason = definition.read(override.value.value), clean_text(override.reason.value)
    run.overrides.setdefault(node, {})[row] = Replacement(value, reason, override.value.origin)


def _unknown(run: Run, scopes: list[Scope], name: str) -> Message:
    owner, _, key = name.rpartition(".")
    known = [f"{row}.{key}" for scope in scopes if key in scope.entries for row in run.named(scope)]
    known += [f"{owner}.{each}" for scope in scopes if owner in run.named(scope) for each in scope.entries]
    return Message("unknown_override", hint=nearest(name, known))
