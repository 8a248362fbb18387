"""Check that imports in src/, Cython's too, run only down the layers and never in a circle."""

import graphlib
import re
import sys
from pathlib import Path

SOURCE = Path(__file__).parents[1] / "src"
# From the top. The first that matches a module is its layer; "" stands for the public modules.
LAYERS = [
    "__main__",
    "cli",
    "",
    "_changes",
    "_hypotheses",
    "_simulation",
    "_screening",
    "_streams",
    "_calls",
    "_results",
    "_plans",
    "_inference",
    "_inputs",
    "_tables",
    "_basics",
    "_core.tails",
    "_core.pairs",
    "_core.ranks",
    "_core.counts",
    "_core.shifts",
    "_core.overlap",
    "_core.regression",
    "_core.robust",
    "_core.comoments",
    "_core.moments",
    "_core.engine.threads",
    "_core.engine.windows",
    "_core.engine.arrays",
    "_core.engine",
    "_core",
]
FRAME_LIBRARIES = {"pandas", "polars", "pyarrow", "xarray", "dask", "distributed"}
IMPORT = re.compile(r"^ *(?:from ([\w.]+) )?c?import (\([^)]*\)|.*)", re.MULTILINE)


def layer(module: str) -> int:
    inner = module.removeprefix("rollstat").lstrip(".") + "."
    named = (k for k, name in enumerate(LAYERS) if name and inner.startswith(f"{name}."))
    return next(named, LAYERS.index(""))


def imports(source: Path) -> dict[str, set[str]]:
    texts: dict[str, str] = {}
    for path in source.glob("rollstat/**/*.p[yx]*"):
        if (
            path.suffix in (".py", ".pyx", ".pxd", ".pxi")
            and "include" not in path.relative_to(source).parts
        ):
            name = ".".join(path.relative_to(source).with_suffix("").parts)
            if path.suffix == ".pxi":  # a part of its folder's extension
                name = f"{name.rpartition('.')[0]}.{path.parent.name.lstrip('_')}"
            name = name.removesuffix(".__init__")
            texts[name] = texts.get(name, "") + path.read_text(encoding="utf-8")
    graph: dict[str, set[str]] = {module: set() for module in texts}
    for module, text in texts.items():
        for package, names in IMPORT.findall(text):
            for name in re.findall(r"[\w.]+", re.sub(r" as \w+|#.*", "", names)):
                whole = f"{package}.{name}".lstrip(".")
                graph[module].add(whole if whole in texts or not package else package)
    return graph


def faults(graph: dict[str, set[str]]) -> list[str]:
    found = []
    for module, needs in sorted(graph.items()):
        knows_frames = LAYERS[layer(module)] in ("_tables", "cli")
        for need in sorted(needs):
            if need in graph and layer(need) < layer(module):
                found.append(f"{module} imports {need}, from a layer above it")
            if need.partition(".")[0] in FRAME_LIBRARIES and not knows_frames:
                found.append(f"{module} imports {need}, which is for _tables")
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        found.append(f"a circle: {' <- '.join(error.args[1])}")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(imports(SOURCE))) or None)
