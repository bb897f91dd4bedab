"""Ten times the usual size of each input. A portfolio's rows are in `ranking`, and an arch's voussoirs in `growth`."""

from collections.abc import Iterator
from pathlib import Path

from cases import mechanisms, members, palace, pushover, tower
from timing import Measure, check, note, report


def measures(folder: Path, repeats: int) -> Iterator[Measure]:
    for command, name, large, usual, target in (
        (check, "1,650 piers / 165", palace(folder, piers=10), palace(folder), 2),
        (report, "1,650 piers / 165", palace(folder, piers=10), palace(folder), 10),
        (check, "130 loads / 13", palace(folder, loads=10), palace(folder), 10),
        (check, "100 tower segments / 10", tower(100), tower(10), 10),
        (check, "200 mechanisms / 20", mechanisms(200), mechanisms(20), 10),
        (check, "50 members of 320 actions / of 32", members(50, 320), members(50), 10),
        (check, "a curve of 5,000 points / of 500", pushover(folder, 5000), pushover(folder, 500), 10),
    ):
        title = f"`{command.__name__}`: {name}"
        costs = [(command(folder, large), command(folder, usual)) for _ in range(repeats)]
        note(f"  {title}: " + "; ".join(f"{more.seconds:.2f} s / {less.seconds:.2f} s" for more, less in costs))
        yield Measure(f"{title}, time", [more.seconds / less.seconds for more, less in costs], target)
        yield Measure(f"{title}, memory", [more.megabytes / less.megabytes for more, less in costs], 10)
