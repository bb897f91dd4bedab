"""A function outside any call: placeholders stand for its arguments."""

import re

from vincolo.evaluation.links import Link
from vincolo.evaluation.node import Node

_GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε", "eps": "ε", "zeta": "ζ", "eta": "η",
    "theta": "θ", "kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ", "rho": "ρ", "sigma": "σ", "tau": "τ",
    "phi": "φ", "chi": "χ", "psi": "ψ", "omega": "ω",
}  # fmt: skip


def placeholders_of(function: Node) -> dict[str, Node]:
    found, rule = {}, function.definition.rule
    for name in function.definition.parameters:
        definition = function.definition.parameter(name, symbol=rule.symbols.get(name, _symbol(name)))
        found[name] = Node(function.graph, function.scope, f"{function.key}.{name}", definition)
    return found


def instance_of(function: Node, arguments: dict[str, Node]) -> Node:
    body = function.binder().inside(Link((), function), {name: Link((), node) for name, node in arguments.items()})
    return Node(function.graph, function.scope, function.key, function.definition, body)


def _symbol(name: str) -> str:
    """Writes `sigma0` as σ_0, and `fd` as f_d. A whole word stays as it is."""
    head, rest = re.split(r"(?<=[A-Za-z])(?![A-Za-z])", name, maxsplit=1) if name[:1].isalpha() else (name, "")
    if head not in _GREEK and (len(head) <= 3 or not re.search("[aeiou]", head)):
        head, rest = head[:1], head[1:] + rest
    index = rest.strip("_").replace("_", ",")
    return _GREEK.get(head, head) + (f"_{index}" if index else "")
