"""Chooses the layers to read, and the storey of each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import PurePath

from vincolo.formula.texts import plain
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.hints import one_of, quoted
from vincolo.messages.message import Message
from vincolo.survey.layer_names import as_name, level_of, name_of_level, role_of
from vincolo.survey.options import OPENING_ROLES, WALL_ROLES, ImportOptions, Role

_MOST_LISTED = 40
_STOREY = Origin("--storey")


@dataclass
class PlanLayers:
    """One plan of a file. It serves several storeys if it is the only one."""

    file: Origin
    storeys: list[str]
    roles: dict[str, Role] = field(default_factory=dict)
    # The layers that belong to no other plan, and so may hold the names of its rooms.
    free: list[str] = field(default_factory=list)

    def having(self, *roles: Role) -> list[str]:
        return [layer for layer, role in self.roles.items() if role in roles]


@dataclass(frozen=True)
class _Use:
    layer: str
    role: Role
    # The storey that the user named, or the level that the layer's name tells.
    storey: str | int | None


def choose_layers(files: dict[Origin, list[str]], options: ImportOptions) -> list[PlanLayers]:
    """`files` has the layers that hold something. The plans come from the ground up."""
    _check_patterns([layer for layers in files.values() for layer in layers], options)
    levels = {file: level_of(PurePath(file.file).stem) for file in files}
    # A shell lists P1.dxf before PT.dxf.
    order = list(files) if None in levels.values() else sorted(files, key=lambda file: levels[file] or 0)
    plans = [plan for file in order for plan in _plans(file, files[file], levels[file], options)]
    names = list(options.storeys)
    if len(plans) == 1:
        plans[0].storeys = names or plans[0].storeys
    elif names:
        if len(names) != len(plans):
            found = ", ".join(plan.storeys[0] for plan in plans)
            raise InputError.at(_STOREY, "", Message("dxf_storey_count", given=len(names), plans=found))
        if {plan.storeys[0] for plan in plans} == set(names):
            plans.sort(key=lambda plan: names.index(plan.storeys[0]))
        for plan, name in zip(plans, names, strict=True):
            plan.storeys = [name]
    elif len({plan.storeys[0].casefold() for plan in plans}) < len(plans):
        raise InputError.at(_STOREY, "", Message("dxf_storeys_alike", plans=", ".join(p.storeys[0] for p in plans)))
    return plans


def listed(names: Sequence[str]) -> str:
    return ", ".join([*names[:_MOST_LISTED], *["…"] * (len(names) > _MOST_LISTED)])


def _matches(layer: str, pattern: str) -> bool:
    # A layer's name may hold brackets, but neither * nor ?.
    return fnmatchcase(layer.casefold(), re.sub(r"\[", "[[]", pattern.casefold()))


def _check_patterns(layers: list[str], options: ImportOptions) -> None:
    for role, patterns in options.layers.items():
        for storey, _, pattern in (each.rpartition("=") for each in patterns):
            if not any(_matches(layer, pattern) for layer in layers):
                cause = Message("dxf_no_such_layer", name=quoted(pattern), layers=listed(sorted(set(layers))))
                raise InputError.at(Origin(f"--{role}"), "", cause)
            if storey and options.storeys and as_name(storey) not in options.storeys:
                raise InputError.at(Origin(f"--{role}"), "", one_of(storey, options.storeys))


def _uses(layers: list[str], options: ImportOptions) -> list[_Use]:
    uses = [
        _Use(layer, role, as_name(storey) or level_of(layer))
        for role, patterns in options.layers.items()
        for storey, _, pattern in (each.rpartition("=") for each in patterns)
        for layer in layers
        if _matches(layer, pattern)
    ]
    # An option for one kind of layer turns off the recognition of that kind.
    kinds, taken = (WALL_ROLES, OPENING_ROLES, (Role.ROOMS,)), {use.layer for use in uses}
    sought = [role for kind in kinds if not any(options.layers.get(each) for each in kind) for role in kind]
    known = {layer: role_of(layer) for layer in layers if layer not in taken}
    return uses + [_Use(layer, role, level_of(layer)) for layer, role in known.items() if role and role in sought]


def _plans(file: Origin, layers: list[str], level: int | None, options: ImportOptions) -> list[PlanLayers]:
    uses = _uses(layers, options)
    if not (walls := [use for use in uses if use.role in WALL_ROLES]):
        raise InputError.at(file, "", Message("dxf_no_wall_layer", layers=listed(sorted(layers))))
    named = list(dict.fromkeys(use.storey for use in walls if isinstance(use.storey, str)))
    storeys: list[str | int | None] = [*sorted({use.storey for use in walls if isinstance(use.storey, int)}), *named]
    plans = []
    for storey in storeys or [level]:
        name = name_of_level(storey) if isinstance(storey, int) else storey or as_name(PurePath(file.file).stem)
        plan = PlanLayers(file, [name or name_of_level(0)])
        # A plan that names no storey is taken for the ground floor.
        own = [use for use in uses if _belongs(use.storey, storey) or (storey is None and use.storey in (None, 0))]
        if any(use.role is Role.AXES for use in own):
            own = [use for use in own if use.role is not Role.WALLS]
        plan.roles = {use.layer: use.role for use in own}
        used = {use.layer for use in uses}
        plan.free = [layer for layer in layers if layer not in used and _belongs(level_of(layer), storey)]
        plans.append(plan)
    return plans


def _belongs(own: str | int | None, storey: str | int | None) -> bool:
    """A layer that names no storey holds on all. A storey called "terra" is level 0."""
    if own is None or own == storey:
        return True
    if isinstance(own, str) and isinstance(storey, str):
        return plain(own) == plain(storey)
    one, other = (level_of(each) if isinstance(each, str) else each for each in (own, storey))
    return one is not None and one == other
