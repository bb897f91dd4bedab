"""Comes down from the largest ties until none can be taken out, or made one size smaller.

Ties that touch no common façade do not affect one another, so one evaluation tries many changes.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from vincolo.analysis.ties.candidates import Candidate
from vincolo.analysis.ties.demands import Demand
from vincolo.analysis.ties.target import Target
from vincolo.analysis.ties.tie import Tie

# A mechanism that misses the target even with the largest ties must keep this share of the index that it has with them.
# It is less than 1 since the steel's own weight moves every index a little.
KEPT_SHARE = 0.99

# Some candidates, each with its new size. Sizes count from 1, and 0 is no tie.
Change = tuple[tuple[int, int], ...]


class Search:
    def __init__(
        self,
        candidates: Sequence[Candidate],
        sizes: Sequence[Sequence[Tie]],
        target: Target,
        demands_with: Callable[[Sequence[Tie]], list[Demand]],
    ) -> None:
        self._candidates, self._sizes, self._target, self._demands_with = candidates, sizes, target, demands_with
        self._chosen = {number: len(each) for number, each in enumerate(sizes)}
        largest = demands_with(self._ties(self._chosen))
        self._floors = {each.key: KEPT_SHARE * each.value for each in largest if not target.met_by(each.value)}
        self._loose = {each.loose_panel for each in largest}
        self._failed: set[Change] = set()
        # Failed changes whose façades have lost a tie since, and perhaps the mechanism that stood in their way.
        self._doubtful: set[Change] = set()

    def least(self) -> list[Tie]:
        # Ties that always leave a loose end go first, while the others are still large enough to do without them.
        self._exhaust(lambda: [each for each in (*self._storey_removals(), *self._removals()) if self._is_loose(each)])
        self._shrink_evenly(self._present())
        self._exhaust(self._storey_removals)
        for numbers in self._by_storey():
            self._shrink_evenly(numbers)
        while True:
            self._exhaust(lambda: [*self._storey_removals(), *self._removals(), *self._reductions()])
            if not self._doubtful:
                return self._ties(self._chosen)
            self._failed -= self._doubtful
            self._doubtful.clear()

    def _shrink_evenly(self, numbers: Sequence[int]) -> None:
        """Lowers a cap on the sizes of some ties. Those of a façade that fails stay as they were."""
        moving = set(numbers)
        for cap in range(max((self._chosen[number] for number in numbers), default=0) - 1, 0, -1):
            if changes := [((number, cap),) for number in sorted(moving) if self._chosen[number] > cap]:
                moving -= {change[0][0] for change in self._try(changes)}

    def _exhaust(self, changes: Callable[[], Iterable[Change]]) -> None:
        """Tries the changes in their order, until all that are left have failed."""
        while batch := self._independent([each for each in changes() if each not in self._failed]):
            failed = self._try(batch)
            removals = [each for each in batch if each not in failed and each[0][1] == 0]
            thinned = {facade for each in removals for facade in self._facades(each)}
            self._failed.update(failed)
            self._doubtful |= {each for each in self._failed if not thinned.isdisjoint(self._facades(each))}

    def _try(self, changes: Sequence[Change]) -> list[Change]:
        """Makes the changes whose façades then meet their demands, and gives the others."""
        demands = self._demands_with(self._ties(self._chosen | dict(pair for each in changes for pair in each)))
        failing = {facade for each in demands if not self._holds(each) for facade in each.facades}
        failed = [each for each in changes if not failing.isdisjoint(self._facades(each))]
        self._chosen |= dict(pair for each in changes if each not in failed for pair in each)
        return failed

    def _holds(self, demand: Demand) -> bool:
        floor = self._floors.get(demand.key)
        return self._target.met_by(demand.value) or (floor is not None and demand.value >= floor)

    def _independent(self, changes: Sequence[Change]) -> list[Change]:
        batch: list[Change] = []
        taken: set[int] = set()
        for change in changes:
            if taken.isdisjoint(facades := self._facades(change)):
                batch.append(change)
                taken |= facades
        return batch

    def _storey_removals(self) -> Iterator[Change]:
        """Takes out together the ties of a storey that end in the same walls. Singly, they would leave loose ends."""
        for numbers in self._by_storey():
            groups: list[tuple[frozenset[int], list[int]]] = []
            for number in numbers:
                anchors = self._candidates[number].anchors
                linked = [each for each in groups if each[0] & anchors]
                groups = [each for each in groups if each not in linked]
                members = sorted([number, *(member for _, each in linked for member in each)])
                groups.append((anchors.union(*(panels for panels, _ in linked)), members))
            yield from (tuple((number, 0) for number in members) for _, members in groups if len(members) > 1)

    def _removals(self) -> list[Change]:
        return [((number, 0),) for number in self._present()]

    def _reductions(self) -> list[Change]:
        return [((number, self._chosen[number] - 1),) for number in self._present() if self._chosen[number] > 1]

    def _present(self) -> list[int]:
        """Gives the lowest ties first, since they have the shortest lever and so are the first to give up."""
        present = [number for number, size in self._chosen.items() if size]
        return sorted(present, key=lambda number: self._candidates[number].level)

    def _by_storey(self) -> list[list[int]]:
        return [list(numbers) for _, numbers in groupby(self._present(), lambda number: self._candidates[number].level)]

    def _is_loose(self, change: Change) -> bool:
        return any(self._candidates[number].anchors & self._loose for number, _ in change)

    def _facades(self, change: Change) -> set[int]:
        return {facade for number, _ in change for facade in self._candidates[number].facades}

    def _ties(self, chosen: Mapping[int, int]) -> list[Tie]:
        return [self._sizes[number][size - 1] for number, size in chosen.items() if size]
