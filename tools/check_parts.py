"""Check that each .pxi file states what it uses, so that it can be read alone.

A part imports what comes from other modules, and lists in a `# Uses FILE: names` comment what comes
from the other parts of its extension. `--fix` rewrites those statements, from the imports that any
file of the extension has.
"""

import io
import keyword
import re
import sys
import textwrap
import tokenize
from pathlib import Path
from typing import NamedTuple

SOURCE = Path(__file__).parents[1] / "src"
IMPORT = re.compile(r"^(?:from (\S+) )?(c?import) (\([^)]*\)|.*)\n", re.MULTILINE)
USES = re.compile(r"^# Uses \S+\.px[di]: .*\n(?:#     .*\n)*", re.MULTILINE)
DEFINITION = re.compile(
    r"^(?:cdef class|class|cdef struct|ctypedef fused|def) (\w+)"
    r"|^ctypedef [^(\n]*\(\*(\w+)\)"
    r"|^cp?def (?!class|struct|enum|extern)[^=(\n]*?(\w+)\(",
    re.MULTILINE,
)
BLOCK_START = re.compile(r"\n(?=(?:    )?(?:cp?def [^=\n]*\(|def |cdef class |cdef struct ))")
KEYWORDS = {*keyword.kwlist, "cdef", "cpdef", "const", "inline", "readonly", "public"}
WIDTH = 100


class Origin(NamedTuple):
    """How a name is imported. `module` is empty for a plain `import`."""

    module: str
    verb: str
    entry: str


def imports_in(text: str) -> dict[str, Origin]:
    found = {}
    for module, verb, names in IMPORT.findall(text):
        for entry in filter(None, map(str.strip, names.strip("()").split(","))):
            found[entry.split()[-1]] = Origin(module, verb, entry)
    return found


def defined_in(text: str) -> set[str]:
    """The names at the top level of a file."""
    code = re.sub(r'(?s)""".*?"""|#[^\n]*', "", text)
    names = {name for groups in DEFINITION.findall(code) for name in groups if name}
    for body in re.findall(r"^cdef enum:\s*\n((?: .*\n)+)", code, re.MULTILINE):
        names |= set(re.findall(r"(?:^|,)\s*(\w+)", body, re.MULTILINE))
    for body in re.findall(r"^cdef extern.*\n((?: .*\n)+)", code, re.MULTILINE):
        names |= set(re.findall(r'^    \w[^("\n]*?(\w+)(?: "\w+" )?\(', body, re.MULTILINE))
    for line in re.findall(r"^(?:cdef [^(\n]*?|)\w+(?:, \w+)* = .*", code, re.MULTILINE):
        names |= set(re.findall(r"(\w+)(?=(?:, \w+)* = )", line))
    return names


def used_in(text: str) -> set[str]:
    """The names in a file's code, less attributes, keyword arguments and local variables."""
    used: set[str] = set()
    for block in BLOCK_START.split(text):
        words = [
            token.string
            for token in tokenize.generate_tokens(io.StringIO(f"(\n{block}\n)").readline)
            if token.type != tokenize.COMMENT
        ]
        inside = " ".join(re.findall(r"\{(.*?)\}", " ".join(w for w in words if w[:2] == 'f"')))
        names = set(re.findall(r"(?<![.\w])[A-Za-z_]\w*", inside))
        local = set()
        for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
            if word.isidentifier() and before != ".":
                is_declared = before.isidentifier() and before not in KEYWORDS
                if (after == "=" and not word.isupper()) or (
                    is_declared and after != "(" and not word[0].isupper()
                ):
                    local.add(word)
                elif not (is_declared and after == "("):
                    names.add(word)
        used |= names - local
    return used


def wrapped(start: str, names: list[str]) -> str:
    if len(line := start + ", ".join(names)) <= WIDTH:
        return line
    lines = textwrap.wrap(", ".join(names) + ",", WIDTH, initial_indent="    ",
                          subsequent_indent="    ")  # fmt: skip
    return "\n".join([f"{start}(", *lines, ")"])


def statements(origins: list[Origin]) -> list[str]:
    """Imports in four paragraphs: others' declarations, others' modules, and then our own."""
    paragraphs: dict[tuple[bool, bool], dict[tuple[str, str], list[str]]] = {}
    for module, verb, entry in sorted(origins):
        paragraph = paragraphs.setdefault((module.startswith("rollstat"), verb == "import"), {})
        paragraph.setdefault((module, verb if module else f"{verb} {entry}"), []).append(entry)
    return [
        "\n".join(
            wrapped(f"from {module} {verb} ", sorted(names, key=lambda n: (not n.isupper(), n)))
            if module
            else verb
            for (module, verb), names in paragraph.items()
        )
        for _, paragraph in sorted(paragraphs.items())
    ]


def restated(folder: Path) -> dict[Path, str]:
    """The text that each of an extension's parts should have."""
    main = folder / f"{folder.name.lstrip('_')}.pyx"
    texts = {part: part.read_text(encoding="utf-8") for part in sorted(folder.glob("*.pxi"))}
    header = main.with_suffix(".pxd")
    declared = header.read_text(encoding="utf-8") if header.exists() else ""
    origins: dict[str, Origin] = {}
    for text in (declared, main.read_text(encoding="utf-8"), *texts.values()):
        origins |= imports_in(text)
    owners = dict.fromkeys(defined_in(declared), header.name)
    owners |= {name: part.name for part, text in texts.items() for name in defined_in(text)}
    wanted = {}
    for part, text in texts.items():
        title, _, body = USES.sub("", IMPORT.sub("", text)).partition("\n\n")
        used = used_in(body) - defined_in(body)
        paragraphs = statements([origins[name] for name in used & origins.keys() - owners.keys()])
        uses = []
        for owner in sorted({owners[name] for name in used & owners.keys()}):
            names = ", ".join(sorted(name for name in used if owners.get(name) == owner))
            uses += textwrap.wrap(f"# Uses {owner}: {names}", WIDTH, subsequent_indent="#     ")
        top = "\n\n".join(filter(None, [title, *paragraphs, "\n".join(uses)]))
        wanted[part] = f"{top}\n\n\n{body.lstrip()}"
    return wanted


def main() -> str | None:
    stale = []
    for folder in sorted({part.parent for part in SOURCE.rglob("*.pxi")}):
        for part, text in restated(folder).items():
            if "--fix" in sys.argv:
                part.write_text(text, encoding="utf-8")
            elif text != part.read_text(encoding="utf-8"):
                stale.append(f"{part} does not state what it uses; run {sys.argv[0]} --fix")
    return "\n".join(stale) or None


if __name__ == "__main__":
    sys.exit(main())
