"""Records what a release of the command accepts and writes, for later releases to be tested against.

Run it once, at a release, in a new folder that holds `commands.txt` and the files that those read:

    python3 xtask/released_command.py path/to/tgraph crates/tgraph-cli/tests/fixtures/NAME

It runs each line of `commands.txt`, and writes `flags.txt`: lines that use every flag and every
listed value of every subcommand.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

# A flag's short and long name, its placeholders, and the indented lines that describe it.
FLAG = re.compile(
    r"^ {2,6}(?:(-\w), )?(--[\w-]+)((?: <[^>]+>)*)(.*(?:\n+ {8,}.*)*)", re.MULTILINE
)
# A valid value for a flag that lists none, unless "1" is one.
SAMPLE_VALUES = {
    "--columns": "u,v,t",
    "--confidence": "0.9",
    "--date": "2024-05-01",
    "--date-order": "dmy",
    "--decimal": "point",
    "--delimiter": "comma",
    "--encoding": "utf-8",
    "--plot": "a.svg",
    "--time-unit": "s",
}


def listed_values(description: str) -> list[str]:
    if inline := re.search(r"\[possible\s+values:([^\]]+)", description):
        return inline[1].replace(",", " ").split()
    return re.findall(r"^ +- ([\w-]+)", description, re.MULTILINE)


def flag_lines(program: Path, subcommand: list[str]) -> Iterator[list[str]]:
    """A line with all of a subcommand's flags, and one for each other spelling or value."""
    text = subprocess.check_output([program, *subcommand, "--help"], text=True)
    together, alternatives = [], []
    for short, flag, placeholders, description in FLAG.findall(text):
        if flag in ("--help", "--version"):
            continue
        if listed := listed_values(description):
            choices = [[value] for value in listed]
        else:
            choices = [[SAMPLE_VALUES.get(flag, "1")] * placeholders.count("<")]
        together += [flag, *choices[0]]
        alternatives += [[flag, *values] for values in choices[1:]]
        if short:
            alternatives.append([short, *choices[0]])
    for words in (together, *alternatives):
        yield subcommand + words
    listing = text.partition("Commands:\n")[2].partition("\n\n")[0]
    for name in re.findall(r"^  ([\w-]+)", listing, re.MULTILINE):
        if name != "help":
            yield from flag_lines(program, [*subcommand, name])


def main(program: Path, folder: Path) -> None:
    # The mode refuses a folder that has been recorded before.
    with (folder / "flags.txt").open("x") as flags:
        flags.writelines(" ".join(words) + "\n" for words in flag_lines(program, []))
    for line in (folder / "commands.txt").read_text().splitlines():
        command, _, printed = line.partition(" > ")
        output = subprocess.check_output([program, *command.split()], cwd=folder)
        if printed:
            (folder / printed).write_bytes(output)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
