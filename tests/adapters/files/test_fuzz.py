"""Seeded random files: written ones read back, and broken ones never crash."""

import csv
import io
import warnings
from unittest import mock

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import motifplug as mp
from motifplug.adapters._files import text

from .test_colors import UNIPROT, gaf_row
from .test_graph_formats import NODES, graphml
from .test_tables import CLEAN
from .test_tool_formats import SAVED
from .views import edges, weights

quick = settings(max_examples=200, derandomize=True, deadline=None, phases=[Phase.generate])

NETWORKS = [
    *SAVED.values(),
    ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
    "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
    CLEAN,
    'from;to;score\n"a;1";b;0,5\nb;c;1\n',
    "a b {}\nb c {'w': 1, 'x': 'y'}\n",
    "a pp b c\nd\nc pd a\n",
    "3\n2 1 2\n1 0\n1 0\n",
    "c x\np edge 3 2\nn 1 4\ne 1 2\ne 2 3 5\n",
    'graph [\ndirected 1\nnode [ id 1 label "a" color "r" ]\nedge [ source 1 target 1 w 1e-5 ]\n]',
    graphml(
        f'{NODES}<edge source="a" target="b"><data key="w">1</data></edge>',
        '<key id="w" for="edge" attr.name="weight" attr.type="double"><default>2</default></key>',
    ),
    "#ID\tOfficial Symbol Interactor A\tOfficial Symbol Interactor B\n1\ta\tb\n2\t-\tb\n",
    "\t".join(["uniprotkb:P1", "uniprotkb:P2", *"-------", "taxid:1", *"----", "score:1\n"]) * 2,
]
COLORS = [
    "node,color,score\nNA,a;b,1\n007,c,2\n",
    "s1\tna\tNA\t007\tx\ns2\tna\tNA\n",
    "!gaf-version: 2.2\n" + gaf_row("NA", "NOT", "GO:1") + gaf_row("007", "", "GO:2"),
    UNIPROT,
    "q\tNA\t35.0\t9\t0\t0\t1\t9\t1\t9\t1e-9\t50\n" * 2,
    "# Fields: query id, subject id, evalue\nq\tNA\t1e-9\n",
]
SCRAPS = [b"", b"\xff", b"\0", *(c.encode() for c in '\t\n\r ,;"#![]<>/|-09aé²\x1c\u2028')]


@st.composite
def damaged(draw, samples):
    content = draw(st.sampled_from(samples)).encode()
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        end = start + draw(st.sampled_from([0, 1, 2, 7, 30, 1000]))
        content = content[:start] + draw(st.sampled_from(SCRAPS)) + content[end:]
    return content


def outcome(network, colors=None, block_bytes=text.BLOCK_BYTES, encoding="utf-8"):
    """All that a read gives, or its message. Any other exception fails the test."""
    with warnings.catch_warnings(), mock.patch.object(text, "BLOCK_BYTES", block_bytes):
        warnings.simplefilter("ignore", mp.MotifplugWarning)
        try:
            graph = mp.read_graph(
                io.BytesIO(network), colors and io.BytesIO(colors), encoding=encoding
            )
        except mp.InputError as error:
            assert "\n" not in str(error)
            return None
    assert len(set(graph.keys)) == len(graph.keys)
    return edges(graph), {key: set(graph.colors_of(key)) for key in graph.keys}


@quick
@given(damaged(NETWORKS) | st.binary(max_size=40))
def test_a_damaged_network_is_read_alike_in_blocks_of_any_size_or_refused(content):
    assert outcome(content) == outcome(content, block_bytes=11)
    outcome(content, encoding=None)


@quick
@given(damaged(COLORS))
def test_damaged_colors_are_read_alike_in_blocks_of_any_size_or_refused(content):
    assert outcome(CLEAN.encode(), content) == outcome(CLEAN.encode(), content, block_bytes=11)


names = st.text("ab07 ,;\t\"'|é字-", min_size=1, max_size=12).map(str.strip).filter(bool)
numerals = st.integers(0, 10**9).map(str)
rows = st.tuples(names | numerals, names | numerals, st.floats(0, 1e6))


@quick
@given(
    st.lists(rows, min_size=1, max_size=12),
    st.sampled_from("\t,;"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from([7, 40, 2**20]),
)
def test_whatever_the_csv_module_writes_is_read_back(table, delimiter, quoting, end, codec, size):
    written = io.StringIO()
    writer = csv.writer(written, delimiter=delimiter, quoting=quoting, lineterminator=end)
    writer.writerows([("source", "target", "cost"), *table])
    with mock.patch.object(text, "BLOCK_BYTES", size), warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* (has '-' as a node|has both|as one cell)")
        graph = mp.read_graph(io.BytesIO(written.getvalue().encode(codec)), weight="cost")
    assert edges(graph) == [row[:2] for row in table]
    assert graph.keys == tuple(dict.fromkeys(name for row in table for name in row[:2]))
    assert weights(graph) == [row[2] for row in table]
