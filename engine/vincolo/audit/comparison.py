"""What differs between two assessments, each difference traced to its first cause."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from vincolo.audit.snapshot import Json, Snapshot, same_value, verdict_of
from vincolo.case.state import State
from vincolo.evaluation.working import flatten

_KINDS = ("edition", "rule", "override", "input", "part", "data", "branch")


@dataclass(frozen=True)
class Change:
    """A value on the two sides; None where a side lacks it."""

    name: str
    a: Json | None
    b: Json | None

    @property
    def differs(self) -> bool:
        return not same_value(self.a, self.b) or verdict_of(self.a) != verdict_of(self.b)

    @property
    def sides(self) -> list[Json]:
        return [each for each in (self.a, self.b) if each]

    def varies(self, key: str) -> bool:
        return self.a is None or self.b is None or self.a.get(key) != self.b.get(key)


@dataclass
class Cause:
    kind: str
    # An input's or a part's name, an override's reason, or what a rule defines.
    subject: str
    changes: list[Change] = field(default_factory=list)
    # The values that it feeds and that differ, nearest first; and the headline results among all these.
    downstream: list[str] = field(default_factory=list)
    results: list[str] = field(default_factory=list)


class Comparison:
    def __init__(self, a: Snapshot, b: Snapshot) -> None:
        self.a, self.b = a, b
        self.results = headline_results(a, b)
        self.values = {name: Change(name, a.steps.get(name), b.steps.get(name)) for name in a.steps | b.steps}
        self.changed = {name: each for name, each in self.values.items() if each.differs}
        self._rows = [_rows_of(side) for side in (a, b)]
        self._searches = {name: self._varied_by(each) for name, each in self.changed.items()}
        self._varied = {name for names in self._searches.values() for name in names}
        self._feeds: dict[str, list[str]] = {}
        for change in self.changed.values():
            for source in self._sources(change):
                self._feeds.setdefault(source, []).append(change.name)
        self.causes = self._causes()

    def _causes(self) -> list[Cause]:
        causes: dict[tuple[str, str], Cause] = {}

        def note(kind: str, subject: str, change: Change) -> None:
            causes.setdefault((kind, subject), Cause(kind, subject)).changes.append(change)

        for change in self.values.values():
            if found := self._own_cause(change):
                note(*found, change)
        reached = set(self._reach(each.name for cause in causes.values() for each in cause.changes))
        # What is left differs though no step that it uses does: it read a grid, or a table that a rule holds elsewhere.
        for change in sorted(self.changed.values(), key=self._lateness):
            if change.name not in reached and change.a and change.b:
                note("branch" if _is_among_trials(change) else "data", _defined(change), change)
                reached.update(self._reach([change.name]))
        for cause in causes.values():
            own = {each.name for each in cause.changes}
            reach = self._reach(each.name for each in cause.changes)
            cause.downstream = [name for name in reach if name not in own]
            cause.results = [each.name for each in self.results if each.differs and each.name in reach]
        return sorted(causes.values(), key=lambda cause: (not cause.results, _KINDS.index(cause.kind)))

    def _lateness(self, change: Change) -> tuple[bool, bool, bool]:
        """Ranks a value as a first cause.

        A search and what it varies rest on each other, and the search ranks later.
        """
        return bool(self._sources(change)), not _is_among_trials(change), change.sides[0]["kind"] == "solved"

    def _own_cause(self, change: Change) -> tuple[str, str] | None:
        kinds, plain = {each["kind"] for each in change.sides}, State.AS_FOUND.name_of(change.name)
        if len(change.sides) == 1 and (part := self._part(change)) and kinds & {"input", "override"}:
            return "part", part
        if "override" in kinds:
            reasons = dict.fromkeys(each["reason"] for each in change.sides if "reason" in each)
            return ("override", " / ".join(reasons)) if change.differs or change.varies("reason") else None
        if not change.differs:
            # A search holds some values to its goal, so a changed rule among them shows only in what it finds.
            held = change.name in self._varied and self._cause_in_working(change, kinds)
            return held if held and held[0] != "branch" else None
        if "input" in kinds:
            twin = self.values.get(plain)
            shared = twin and same_value(twin.a, change.a) and same_value(twin.b, change.b)
            return "input", plain if shared else change.name
        return self._cause_in_working(change, kinds) if len(change.sides) == 2 else None

    def _cause_in_working(self, change: Change, kinds: set[str]) -> tuple[str, str] | None:
        """Gives the cause, if both sides compute a value but do so in different ways."""
        other_rules = (self.a.edition, self.a.rules) != (self.b.edition, self.b.rules)
        in_rules = "edition" if self.a.edition != self.b.edition else "rule", _defined(change)
        # A formula's text is all that counts of its definition; of a table or a search, the text says too little.
        if change.varies("definition") and (change.varies("formula") or kinds != {"formula"}):
            return in_rules
        other_formula = change.varies("formula") and kinds <= {"formula", "condition", "call", "constant"}
        other_way = other_formula or (change.varies("when") and kinds != {"formula"})
        first, second = ([each["formula"] for each in step.get("when", ())] for step in change.sides)
        if other_rules and other_formula and first and first == second:
            return in_rules
        decided = any(name in self.changed for name in _deciders(change))
        if other_way and (decided or not other_rules):
            return "branch", _defined(change)
        # A search lists what its inner steps use, and those steps answer for themselves.
        other_way = other_way or ("solved" not in kinds and self._rebound(change))
        return in_rules if other_rules and other_way and not decided else None

    def _rebound(self, change: Change) -> bool:
        """Tells whether a name in its formula stands for one computed value in A, and for an unequal one in B."""
        first, second = (each["uses"] for each in change.sides)
        pairs = [(first[key], second[key]) for key in first.keys() & second.keys() if isinstance(first[key], str)]
        # The same value in another row is the case's doing.
        pairs = [(one, other) for one, other in pairs if one.rpartition(".")[2] != str(other).rpartition(".")[2]]
        steps = [(self.a.steps.get(one), self.b.steps.get(other)) for one, other in pairs]
        return any(a and b and "input" not in (a["kind"], b["kind"]) and not same_value(a, b) for a, b in steps)

    def _part(self, change: Change) -> str:
        """Finds the outermost section or row that holds this value, and that the other side lacks."""
        others, parts = self._rows[change.b is None], change.name.split(".")
        outer = (".".join(parts[:count]) for count in range(1, len(parts)))
        found = next((name for name in outer if name not in others), "")
        plain = State.AS_FOUND.name_of(found)
        return plain if plain not in others and plain in self._rows[change.a is None] else found

    def _sources(self, change: Change) -> list[str]:
        """Lists the differing values that this one reads."""
        if any(each["kind"] == "override" for each in change.sides):
            return []
        governing = tuple(f"{each['governing']}." for each in change.sides if "governing" in each)
        used: list[str] = []
        for step in change.sides:
            for names in (*step["uses"].values(), *step.get("goal", {}).get("uses", {}).values()):
                terms = [names] if isinstance(names, str) else list(names)
                # Of a least or a greatest, only the term that governs on either side has any effect.
                used += [name for name in terms if name.startswith(governing)] or terms
        direct = [name for name in used if name in self.changed]
        if not direct or any(map(change.varies, ("formula", "uses", "when"))):
            direct += [name for name in _deciders(change) if name in self.changed]
        inner = [(name, self._own_cause(self.values[name])) for name in self._searches[change.name]]
        return list(dict.fromkeys(direct + [name for name, cause in inner if cause and cause[0] != "branch"]))

    def _varied_by(self, change: Change) -> list[str]:
        """Lists the steps between a search's unknown and its goal."""
        found: dict[str, None] = {}
        for step, side in ((change.a, self.a), (change.b, self.b)):
            if step and "goal" in step:
                seen = {change.name, *flatten(step["uses"])}
                for name in (waiting := flatten(step["goal"]["uses"])):
                    if name not in seen and name in side.steps:
                        seen.add(name)
                        found[name] = None
                        waiting += flatten(side.steps[name]["uses"])
        return list(found)

    def _reach(self, names: Iterable[str]) -> dict[str, None]:
        found = dict.fromkeys(names)
        for name in (waiting := list(found)):
            fresh = [each for each in self._feeds.get(name, ()) if each not in found]
            found |= dict.fromkeys(fresh)
            waiting += fresh
        return found


def headline_results(a: Snapshot, b: Snapshot) -> list[Change]:
    return [Change(name, a.steps.get(name), b.steps.get(name)) for name in dict.fromkeys(a.headlines + b.headlines)]


def changed_results(a: Snapshot, b: Snapshot) -> list[Change]:
    return [each for each in headline_results(a, b) if each.differs]


def _is_among_trials(change: Change) -> bool:
    """A search among trials that make no steps shows only that it chose another."""
    return "goal" in change.sides[0] and not change.sides[0]["goal"].get("uses")


def _deciders(change: Change) -> list[str]:
    conditions = [each for step in change.sides for each in step.get("when", ())]
    others = [name for step in change.sides for name in step.get("decided_by", ())]
    return [name for each in conditions for name in flatten(each["uses"])] + others


def _defined(change: Change) -> str:
    rules = " / ".join(dict.fromkeys(each["rule"] for each in change.sides))
    return f"{change.name.rpartition('.')[2]} in {rules}"


def _rows_of(side: Snapshot) -> set[str]:
    owners = {name.rpartition(".")[0] for name in side.steps}
    return {
        ".".join(parts[:count])
        for owner in owners
        for parts in [owner.split(".")]
        for count in range(1, len(parts) + 1)
    }
