"""The one reader of Parquet files and data sets, for Dask and the command line."""

import itertools
import json
import os
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from rollstat._basics import limits
from rollstat._tables.adapters import for_arrow

_ENDINGS = (".parquet", ".parq", ".pq")
_NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__"
_VERSIONED = {
    "a Delta": "/_delta_log/",
    "a Hudi": r"/\.hoodie/",
    "an Iceberg": r"\.metadata\.json$",
}
_INTEGER = re.compile(r"-?\d{1,18}", re.ASCII)


class Piece(NamedTuple):
    """Some row groups of one file."""

    source: Any  # a path, or the file's bytes
    groups: list[int]
    rows: int
    folders: dict[str, str | None]  # from those named like code=007
    ranges: dict[str, range]  # an index that is only in the file's notes


class Reader(NamedTuple):
    """Gives every piece the same columns: those of all the files, then those of the folders."""

    filesystem: Any
    schema: Any
    levels: list[str]  # the columns that hold a stored pandas index
    folders: list[str]

    def read(
        self, pieces: Sequence[Piece], columns: Sequence[str], coded: Collection[str] = ()
    ) -> Any:
        """Text columns in `coded` stay dictionaries, which saves hashing them again."""
        fields = [self.schema.field(name) for name in columns]
        schema = pa.schema(
            field.with_type(pa.dictionary(pa.int32(), pa.string()))
            if field.name in coded and field.type in (pa.string(), pa.large_string())
            else field
            for field in fields
        )
        tables = [self._read(piece, schema) for piece in pieces]
        table = pa.concat_tables(tables) if tables else schema.empty_table()
        return table.replace_schema_metadata(self.schema.metadata)

    def _read(self, piece: Piece, schema: Any) -> Any:
        coded = [field.name for field in schema if pa.types.is_dictionary(field.type)]
        with _opened(self.filesystem, piece.source) as stream:
            file = _file(stream)
            stored = set(file.schema_arrow.names).intersection(schema.names)
            if coded := [name for name in coded if name in stored]:
                file = _file(stream, metadata=file.metadata, read_dictionary=coded)
            table = file.read_row_groups(piece.groups, [*stored], use_threads=False)
            cells = dict(zip(table.column_names, table.columns, strict=True))
            columns = [
                _converted(cells[field.name], field.type)
                if field.name in stored
                else pa.array(np.array(piece.ranges[field.name])).cast(field.type)
                if field.name in piece.ranges
                else _constant(piece.folders.get(field.name), field.type, piece.rows)
                for field in schema
            ]
        return pa.Table.from_arrays(columns, schema=schema)


def _file(stream: Any, **options: Any) -> Any:
    # In nanoseconds, the times that Spark and Hive write wrap round outside 1678 to 2261.
    return pq.ParquetFile(stream, coerce_int96_timestamp_unit="us", **options)


def _constant(text: str | None, kind: Any, rows: int) -> Any:
    if text is None:
        return pa.nulls(rows, kind)
    if pa.types.is_dictionary(kind):
        return pa.DictionaryArray.from_arrays(np.zeros(rows, np.int32), [text]).cast(kind)
    return pa.repeat(pa.scalar(text).cast(kind), rows)


def _converted(cells: Any, kind: Any) -> Any:
    if cells.type == kind:
        return cells
    if cells.null_count == len(cells):
        return pa.nulls(len(cells), kind)
    if not pa.types.is_dictionary(kind):
        cells = for_arrow.decoded(cells)
    elif not pa.types.is_dictionary(cells.type):
        cells = for_arrow.workable(cells).dictionary_encode()
    if pa.types.is_decimal(cells.type) and pa.types.is_floating(kind):
        return for_arrow.decimals_as_floats(cells)
    return cells.cast(kind, safe=not pa.types.is_floating(kind))


@contextmanager
def _opened(filesystem: Any, source: Any) -> Iterator[Any]:
    name = source if isinstance(source, str) else "this"
    try:
        if not isinstance(source, str):
            yield pa.BufferReader(source)
        else:
            with filesystem.open(source, "rb") if filesystem else pa.OSFile(source) as stream:
                yield stream
    except (pa.ArrowException, OSError) as error:
        if isinstance(error, MemoryError) or getattr(error, "errno", None):
            raise
        raise ValueError(f"{name} cannot be read as Parquet: {error}") from error


def _natural(path: str) -> list[Any]:
    """A sort key, so that part.2 comes before part.10."""
    parts = re.split(r"([0-9]+)", path)
    return [[int(part) if k % 2 else part for k, part in enumerate(parts)], path]


def _list_files(location: str) -> tuple[Any, str, list[str]]:
    """The file system (None for the local one), the root, and the data files below it."""
    filesystem = None
    if Path(location).exists():
        root = Path(location).as_posix()
        below = (
            Path(folder, name)
            for folder, _, names in os.walk(root, followlinks=True)
            for name in names
        )
        paths = [path.as_posix() for path in below] if Path(root).is_dir() else [root]
    elif re.search(r"://|[*?[]|^~", location):
        from fsspec.core import url_to_fs

        filesystem, pattern = url_to_fs(location)
        root = re.sub(r"/?[^/]*[*?[].*", "", pattern)
        paths = [path for match in filesystem.glob(pattern) for path in filesystem.find(match)]
    else:
        raise FileNotFoundError(2, os.strerror(2), location)
    _refuse_versioned(filesystem, root, paths)
    paths = [path for path in paths if not any(map(_is_hidden, _steps(root, path)))]
    # Beside files that are named as Parquet, notes and the like are passed over.
    named = [p for p in paths if p.lower().endswith(_ENDINGS) or not PurePosixPath(p).suffix]
    if not (paths := named or paths):
        raise ValueError(f"{location} must hold Parquet files; got none")
    return filesystem, root, sorted(paths, key=_natural)


def _refuse_versioned(filesystem: Any, root: str, paths: list[str]) -> None:
    """Refuse a table that keeps the files of its earlier versions, and only its log knows which."""
    exists = filesystem.exists if filesystem else os.path.exists
    start = PurePosixPath(root if filesystem else Path(root).resolve().as_posix())
    # From a part of the table, its log is just above the folders named like code=007.
    above = next((folder for folder in (start, *start.parents) if "=" not in folder.name), start)
    logs = [f"/{log}/" for log in ("_delta_log", ".hoodie") if exists(str(above / log))]
    for path in (*logs, *paths):
        for kind, mark in _VERSIONED.items():
            if re.search(mark, path):
                raise ValueError(
                    f"{root} must hold plain Parquet; got {kind} table, whose folder also keeps "
                    "rows that have been deleted. Export its current version to Parquet first"
                )


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or (name.startswith("_") and "=" not in name)


def _steps(root: str, path: str) -> tuple[str, ...]:
    return PurePosixPath(path).relative_to(root).parts


def _folders(root: str, path: str) -> dict[str, str | None]:
    pairs = (step.partition("=") for step in _steps(root, path)[:-1])
    return {
        unquote(name): None if text == _NULL_FOLDER else unquote(text)
        for name, equals, text in pairs
        if equals
    }


def _folder_type(texts: set[str], is_key: bool) -> Any:
    """Integers if all are, but a key's spelling must survive: 007 is not 7."""
    if all(_INTEGER.fullmatch(text) and (not is_key or str(int(text)) == text) for text in texts):
        return pa.int64()
    return pa.string()


def _common_type(name: str, kinds: list[Any]) -> Any:
    kinds = [kind for kind in kinds if not pa.types.is_null(kind)] or kinds
    if len(kinds) == 1:
        return kinds[0]
    plain = [for_arrow.decoded(pa.chunked_array([], kind)).type for kind in kinds]
    tests = (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal, pa.types.is_boolean)
    if all(any(test(kind) for test in tests) for kind in plain):
        return pa.int64() if all(map(pa.types.is_integer, plain)) else pa.float64()
    if all(pa.types.is_timestamp(kind) and kind.tz for kind in plain):
        plain = [pa.timestamp(kind.unit, plain[0].tz) for kind in plain]
    try:
        schemas = [pa.schema({name: kind}) for kind in plain]
        return pa.unify_schemas(schemas, promote_options="permissive").field(name).type
    except pa.ArrowException:
        raise TypeError(
            f"column {name!r} must have one type in all the files; got {', '.join(map(str, kinds))}"
        ) from None


def _pandas_notes(schemas: list[Any], ranges: list[str]) -> dict[str, Any] | None:
    """What pandas stored of its labels, for the columns of all the files. The `ranges` are now
    columns like any other index."""
    notes = [schema.pandas_metadata for schema in schemas if schema.pandas_metadata]
    if not notes:
        return None
    columns = {column["field_name"]: column for note in notes for column in note["columns"]}
    whole = {"pandas_type": "int64", "numpy_type": "int64", "metadata": None}
    columns |= {name: {"name": name, "field_name": name} | whole for name in ranges}
    index = [name for note in notes for name in note["index_columns"] if isinstance(name, str)]
    index += ranges
    return {**notes[0], "columns": [*columns.values()], "index_columns": [*dict.fromkeys(index)]}


def _describe(filesystem: Any, source: Any) -> tuple[Any, list[int]]:
    """A file's schema, and the rows in each of its groups."""
    with _opened(filesystem, source) as stream:
        file = _file(stream)
        limits.check_columns(file.metadata.num_columns)
        schema = file.schema_arrow
        for twice, _ in filter(lambda counted: counted[1] > 1, Counter(schema.names).items()):
            raise ValueError(f"column {twice!r} must be in a Parquet file only once; got it twice")
        return schema, [file.metadata.row_group(k).num_rows for k in range(file.num_row_groups)]


def open_set(location: str | bytes, keys: Collection[str] = ()) -> tuple[Reader, list[Piece]]:
    """A file, its bytes, a folder, a pattern or a URL. There is a piece for each row group."""
    sources: list[Any] = [location if isinstance(location, str) else for_arrow.owned(location)]
    filesystem, folders = None, [dict[str, str | None]()]
    if isinstance(location, str):
        filesystem, root, sources = _list_files(location)
        folders = [_folders(root, path) for path in sources]
    with ThreadPoolExecutor(16 if filesystem else 1) as pool:  # remote files are slow to answer
        spread = pool.map if filesystem else map
        described = list(spread(_describe, [filesystem] * len(sources), sources))

    kinds: dict[str, dict[Any, None]] = {}
    for schema, _ in described:
        for field in schema:
            kinds.setdefault(field.name, {})[field.type] = None
    ranges = [
        for_arrow.stored_ranges(schema.pandas_metadata, sum(sizes), schema.names)
        for schema, sizes in described
    ]
    # Where only some files have one, it says nothing of the whole.
    ranged = [
        name for name in ranges[0] if all(name in bounds for bounds in ranges) or name in kinds
    ]
    for name in (name for bounds in ranges for name in bounds if name in (*ranged, *kinds)):
        kinds.setdefault(name, {})[pa.int64()] = None
    types = {name: _common_type(name, list(met)) for name, met in kinds.items()}
    extra = [
        name for name in dict.fromkeys(n for folder in folders for n in folder) if name not in types
    ]
    for name in extra:
        texts = {text for folder in folders if (text := folder.get(name)) is not None}
        types[name] = _folder_type(texts, name in keys)

    notes = _pandas_notes([schema for schema, _ in described], ranged)
    index = for_arrow.stored_levels(notes, [*types])
    schema = pa.schema(types, notes and {"pandas": json.dumps(notes)})
    pieces = [
        Piece(source, [group], rows, folder, {n: r[end - rows : end] for n, r in numbers.items()})
        for source, folder, numbers, (_, sizes) in zip(
            sources, folders, ranges, described, strict=True
        )
        for group, (rows, end) in enumerate(zip(sizes, itertools.accumulate(sizes), strict=True))
        if rows
    ]
    return Reader(filesystem, schema, index, extra), pieces


def batched(pieces: list[Piece], rows: int) -> list[list[Piece]]:
    """Small files are gathered up to about that many rows, and those of over four times it cut."""
    joined: list[Piece] = []
    for piece in pieces:
        if (
            joined
            and joined[-1].source is piece.source
            and joined[-1].rows + piece.rows <= 4 * rows
        ):
            last = joined.pop()
            ranges = {
                n: range(r.start, piece.ranges[n].stop, r.step) for n, r in last.ranges.items()
            }
            piece = last._replace(
                groups=last.groups + piece.groups, rows=last.rows + piece.rows, ranges=ranges
            )
        joined.append(piece)
    batches: list[list[Piece]] = [[]]
    held = 0
    for piece in joined:
        if held and held + piece.rows > rows:
            batches.append([])
            held = 0
        held += piece.rows
        batches[-1].append(piece)
    return batches
