"""Follows a page of the docs: saves the files that it shows, and runs its commands."""

import re
import shlex

from support import run

_BLOCK = re.compile(r"(?s)(?:`([\w./-]+)`:\n\n)?```(toml|csv|console)\n(.*?)```")


def blocks(text):
    """Each has the name of the file that it is to be saved as, if any; its language; and its content."""
    return _BLOCK.findall(text)


def follow(text, folder):
    """Gives each command with its result, and the lines that the page promises. `folder` must be the current one."""
    ran = []
    for name, kind, body in blocks(text):
        if name and kind != "console":
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(body, encoding="utf-8")
        elif kind == "console":
            for command, *promised in (part.splitlines() for part in body.split("$ vincolo ")[1:]):
                ran.append((command, run(*shlex.split(command)), promised))
    return ran


def assert_promises_kept(ran):
    """Spacing does not count. A last line "exit 2" promises that exit code."""
    for command, result, promised in ran:
        code = int(promised.pop()[5:]) if promised and promised[-1].startswith("exit ") else 0
        assert result.exit_code == code, (command, result.output)
        for line in promised:
            assert " ".join(line.split()) in " ".join(result.output.split()), f"no line {line!r} in:\n{result.output}"
