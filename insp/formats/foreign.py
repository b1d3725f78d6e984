"""Well-known formats that are not read. Each is named, with what to convert it to."""

import re

from certify import InvalidInput

_TREE = "Newick, as Biopython's Phylo.convert does"
_GRAPH = "GraphML, GML or an edge table"
_MATRIX = "a cost matrix in CSV or PHYLIP"
_OUR_KEYS = ("format", "tree", "requirements", "existing", "links", "edges")
_EDGES = "an edge table of two names and a length, if the graph is a tree"


def _by_networkx(reader: str) -> str:
    return f"GraphML, with networkx's {reader} and write_graphml"


_FORMATS = (
    (r"<(?:\w+:)?phyloxml\b", "phyloXML", _TREE),
    (r"<(?:\w+:)?nexml\b", "NeXML", _TREE),
    (r"<gexf\b", "GEXF", _by_networkx("read_gexf")),
    (r"<graph\b[^>]*\bxgmml\b", "XGMML", "GraphML, by Cytoscape's export"),
    (r"<gxl\b", "GXL", _GRAPH),
    (r"<(?:\w+:)?Workbook\b", "an Excel workbook in XML", "CSV, by saving the sheet"),
    (r"\A\s*nodedef> *name\b", "GDF", "GraphML, by Gephi's export"),
    (r"^LEDA\.GRAPH$", "a LEDA graph", _by_networkx("read_leda")),
    (r"\A\s*>>(?:graph6|sparse6)<<", "graph6 or sparse6", _by_networkx("read_graph6")),
    (r"\A\s*dl[ ,\n]+n *= *\d", "UCINET DL", "an edge table or a matrix in CSV"),
    (r'\A\s*\(tlp +"', "a Tulip graph", _GRAPH),
    (r"^(?:NODE_COORD_SECTION|EDGE_WEIGHT_SECTION|EDGE_WEIGHT_TYPE *:)", "TSPLIB", _MATRIX),
    (r"\A\s*33D32945\b|^SECTION Graph\b", "a SteinLib or PACE Steiner tree file", _EDGES),
    (r"\A\s*%%MatrixMarket\b", "Matrix Market", "an edge table or a matrix in CSV"),
    (r"^\*Vertices +\d", "Pajek", _by_networkx("read_pajek")),
    (
        r'^[ \t]*(?:strict +)?(?:di)?graph(?: +(?:\w+|"[^"\n]*"))?\s*\{',
        "Graphviz DOT",
        _by_networkx("nx_pydot.read_dot"),
    ),
    (r"^p +(?:edge|col|sp|max|min|tw|td|ds) +\d+ +\d+ *$", "a DIMACS or PACE graph", _GRAPH),
    (r"\A\s*>\S[^\n]*\n[A-Z*-]{20}", "FASTA, which holds sequences", "a tree or a cost matrix"),
    (r"\A\s*#mega\b", "MEGA", _MATRIX),
    (r"\A\s*(?:<!doctype html|<html\b)", "a web page", "the file itself, by saving it raw"),
    (r"\Aversion https://git-lfs\b", "a Git LFS pointer", "the file itself, by git lfs pull"),
)


def refuse(text: str) -> None:
    start = text[:8192]
    for pattern, name, instead in _FORMATS:
        if re.search(pattern, start, re.M | re.I):
            raise _refusal(name, instead)


def refuse_json(data: object) -> None:
    """Name the JSON of another program. Ours and node-link JSON are known by their keys."""
    if isinstance(data, list) and data and isinstance(data[0], dict):
        _refuse_objects(data[0])
    if not isinstance(data, dict) or not data.keys().isdisjoint(_OUR_KEYS):
        return
    graph = data.get("graph")
    if "elements" in data:
        raise _refusal("Cytoscape JSON", _by_networkx("cytoscape_graph"))
    if "adjacency" in data:
        raise _refusal("networkx's adjacency JSON", _by_networkx("adjacency_graph"))
    if isinstance(data.get("children"), list):
        raise _refusal("a tree as nested JSON", _by_networkx("tree_graph"))
    if "graphs" in data or (isinstance(graph, dict) and "nodes" in graph):
        raise _refusal("the JSON Graph Format", _GRAPH)
    if data.get("type") in ("FeatureCollection", "Topology"):
        raise _refusal("GeoJSON or TopoJSON", _EDGES)


def _refuse_objects(first: dict[str, object]) -> None:
    if "numberVerification" in first or "CXVersion" in first:
        raise _refusal("Cytoscape's CX", "GraphML, by Cytoscape's export")
    if isinstance(first.get("data"), dict):
        raise _refusal("a list of Cytoscape elements", _GRAPH)


def _refusal(name: str, instead: str) -> InvalidInput:
    return InvalidInput(f"this is {name}, which insp does not read; convert it to {instead}")
