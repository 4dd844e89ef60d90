"""read_graph: check the options, read the network, choose its rows, and color it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from motifplug._base.arguments import one_of, real_number, whole_number
from motifplug._base.errors import InputError, suggest
from motifplug._model.colored_graph import ColoredGraph
from motifplug._model.coloring import Coloring, color_mapping
from motifplug._model.graph_data import GraphData
from motifplug._model.weights import Confidence, WeightSpec, costs_from

from .color_tables import COLOR_FORMATS, ColorOptions, read_annotations
from .coloring import apply_annotations, attribute_colors, mapping_annotations
from .columns import Columns
from .frames import is_frame, is_sparse_matrix
from .network import Network, rows_that_match, rows_that_score
from .networks import FORMATS, read_network
from .tables import TableOptions


def read_graph(
    source: Any,
    colors: Any = None,
    *,
    directed: bool | None = None,
    weight: str | int | Confidence | None = None,
    edge_color: str | int | None = None,
    color: str | int | None = None,
    key: str | None = None,
    columns: Sequence[str | int] | None = None,
    score: str | int | None = None,
    min_score: float | None = None,
    keep: Mapping[Any, Any] | None = None,
    format: str | None = None,
    header: bool | int | None = None,
    delimiter: str | None = None,
    sheet: str | int | None = None,
    color_columns: Sequence[str | int] | None = None,
    color_separator: str | None = None,
    color_min_score: float | None = None,
    max_evalue: float | None = None,
    color_format: str | None = None,
    color_header: bool | int | None = None,
    color_delimiter: str | None = None,
    color_sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> ColoredGraph:
    """Read a network, and the colors of its nodes. Formats are recognized by their content.

    A column is given by its heading, or by its number counted from 1. Names from files are text.

    Parameters
    ----------
    source
        A path or an open file, plain or compressed: a TSV, CSV or xlsx table of edges, a matrix,
        or any other of the formats below. Or a pandas DataFrame, or a SciPy sparse matrix.
    colors
        A path or an open file: a table of nodes and colors, GAF, GMT, UniProt TSV or BLAST tabular
        hits. Or a DataFrame, a mapping from node to color, or for a matrix a list. Names that the
        network lacks are ignored.
    directed
        Whether edges have a direction. By default only if the file says so.
    weight, edge_color
        The columns of costs (or a `Confidence`) and of edge types. A query can also name them.
    color
        The column of `colors` that holds the colors; without `colors`, a node attribute.
    key
        The node attribute that names the nodes, in a format that lists them.
    columns, color_columns
        The columns of (source, target), and of (node, color).
    min_score, score
        Keep the edges that score at least this much, in that column. By default it is the first of
        "combined_score", "score", "confidence" and "weight".
    keep
        Keep the edges that have, in each of these columns, the given value or one of several.
    color_separator
        What separates several colors in a cell; "" for nothing. By default ";" and "|", and also
        "," between single words.
    color_min_score, max_evalue
        Keep the rows of `colors` with at least this score (for BLAST the bit score), and with at
        most this E-value.
    format, color_format
        "table", "string", "biogrid", "mitab", "sif", "matrix", "graphml", "gml", "gexf", "xgmml",
        "cyjs", "cx2", "pajek", "mtx", "edgelist", "lad", "dimacs", "pace" or "steinlib"; and
        "table", "gaf", "gmt", "uniprot" or "blast".
    header, color_header
        Whether the table has a row of column names, or the number of the line that has them.
    delimiter, color_delimiter
        The character between cells; " " is any run of spaces and tabs.
    sheet, color_sheet
        The name or number of a workbook's sheet.
    encoding, decimal
        The text encoding, and the decimal mark ("." or ","), of both files.

    Raises
    ------
    InputError
        If a file is missing, empty, truncated, binary or ambiguous. No partial graph is returned.

    Examples
    --------
    >>> import io, motifplug as mp
    >>> edges = io.StringIO("from,to,score\\nNA,007,0.9\\n007,SEPT2,0.2\\n")
    >>> graph = mp.read_graph(edges, colors={"NA": "kinase"}, min_score=0.5)
    >>> graph.keys, graph.colors_of("NA")
    (('NA', '007'), ('kinase',))
    """
    for name, text in (("color_separator", color_separator), ("encoding", encoding), ("key", key)):
        if not isinstance(text, str | None):
            raise InputError(f"{name} must be text, not {text!r}")
    if not isinstance(keep, Mapping | None):
        raise InputError(f"keep must be a mapping from column to value, not {keep!r}")
    if directed not in (None, True, False):
        raise InputError(f"directed must be True or False, not {directed!r}")
    if score is not None and min_score is None:
        raise InputError("score= names the column for min_score=, which is missing")
    if color is not None and color_columns is not None:
        raise InputError("color= and color_columns= both choose the column of colors; give one")
    min_score = _cut_off("min_score", min_score)
    named = (weight.attribute if isinstance(weight, Confidence) else weight, edge_color, score)
    table = TableOptions("", format, columns, header, delimiter, sheet, decimal, named)
    color_table = TableOptions(
        "color_", color_format, color_columns, color_header, color_delimiter, color_sheet, decimal
    )
    color_table = _checked(replace(color_table, mentioned=(color,)))
    cut_offs = _cut_off("color_min_score", color_min_score), _cut_off("max_evalue", max_evalue)
    color_options = ColorOptions(color_table, color, color_separator, *cut_offs, encoding)

    network = read_network(source, _checked(table), directed, encoding)
    if is_sparse_matrix(source) and isinstance(colors, list | tuple | np.ndarray):
        if len(colors) != source.shape[0]:
            raise InputError(f"colors has {len(colors):,} colors for {source.shape[0]:,} nodes")
        colors = dict(enumerate(colors))
    if key is not None:
        network = network.rekeyed(key)
    for column, wanted in (keep or {}).items():
        network = network.select(rows_that_match(network.edges.others, column, wanted))
    if min_score is not None:
        passed = rows_that_score(network.edges.others, score, min_score, "min_score")
        network = network.select(passed)
    (sources, targets), keys, others = network.edges
    shown = next((name for name in ("name", "label") if name in network.nodes), None)
    data = GraphData(
        keys,
        sources,
        targets,
        network.directed if directed is None else bool(directed),
        edge_columns=others,
        attributes=network.attributes,
        names=[name or None for name in network.texts(shown)] if shown else None,
        display_spec=shown,
        origin=network.origin,
        **_node_colors(network, colors, color_options),
    )
    if weight is not None or network.origin == "steinlib":
        data = _weighted(data, others, "weight" if weight is None else weight)
    if edge_color is not None:
        index = others.index(edge_color, "edge_color")
        coloring = Coloring.from_values(others.values_at(index))
        data = data.replaced(edge_colors=coloring, edge_color_spec=others.names[index])
    return ColoredGraph(data)


def _cut_off(name: str, value: float | None) -> float | None:
    return None if value is None else real_number(name, value, least=-math.inf)


def _checked(options: TableOptions) -> TableOptions:
    prefix = options.prefix
    if options.format is not None:
        one_of(f"{prefix}format", options.format, COLOR_FORMATS if prefix else FORMATS)
    if not isinstance(options.header, bool | None):
        whole_number(f"{prefix}header, if not True or False, is a line and", options.header, 1)
    if options.decimal is not None:
        one_of("decimal", options.decimal, (".", ","))
    return options


def _node_colors(network: Network, colors: Any, options: ColorOptions) -> dict[str, Any]:
    """The graph's fields for the colors and other attributes of its nodes."""
    is_table = colors is not None and (is_frame(colors) or not hasattr(colors, "items"))
    is_set = options.table != TableOptions("color_", decimal=options.table.decimal)
    if not is_table and (is_set or (options.min_score, options.max_evalue) != (None, None)):
        raise InputError("max_evalue= and the options color_...= need a file or table as colors=")
    if colors is not None:
        if is_table:
            found = read_annotations(colors, options)
        elif options.column is None:
            found = mapping_annotations(color_mapping("colors", colors))
        else:
            raise InputError("color= names a column, but colors= is a mapping and has none")
        return apply_annotations(network, found, options.separator)
    columns = attribute_colors(network.nodes, options.separator)
    attribute = "color" if options.column is None else str(options.column)
    if attribute in columns:
        coloring = Coloring.from_values(columns[attribute])
        return {"colors": coloring, "color_spec": attribute, "node_columns": columns}
    if options.column is not None and network.edges.names:
        hint = suggest(attribute, network.nodes) or "; pass a file of colors as colors="
        raise InputError(f"no node of {network.source} has the attribute {attribute!r}{hint}")
    return {"node_columns": columns}


def _weighted(data: GraphData, columns: Columns, weight: str | int | Confidence) -> GraphData:
    index = columns.index(weight.attribute if isinstance(weight, Confidence) else weight, "weight")
    spec: WeightSpec = weight if isinstance(weight, Confidence) else columns.names[index]
    costs = costs_from(
        columns.numbers(index), spec, lambda edge: f"{data.name_edge(edge)} ({columns.place(edge)})"
    )
    return data.replaced(weights=costs, weight_spec=spec)
