"""Well-known formats that are not read. Each is named, with what to convert it to."""

import re

_START = 8192  # the characters that are searched, as every sign belongs to the top of its file
_TREE = "Newick, as Biopython's Phylo.convert does"
_GRAPH = "GraphML, GML or an edge table"
_MATRIX = "a cost matrix in CSV or PHYLIP"
_OUR_KEYS = ("format", "tree", "requirements", "existing", "links", "edges")
_EDGES = "an edge table of two names and a length, if the graph is a tree"


def _by_networkx(reader: str) -> str:
    return f"GraphML, with networkx's {reader} and write_graphml"


# A sign of each format, its name, and what to convert it to.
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


def refusal(text: str) -> str | None:
    """Return why the text is not read, if it is in one of these formats."""
    start = text[:_START]
    for sign, name, instead in _FORMATS:
        if re.search(sign, start, re.M | re.I):
            return _message(name, instead)
    return None


def refusal_of_json(data: object) -> str | None:
    """Return why the data is not read, if it is the JSON of another program."""
    if isinstance(data, list) and data and isinstance(data[0], dict):
        return _refusal_of_objects(data[0])
    if not isinstance(data, dict) or not data.keys().isdisjoint(_OUR_KEYS):
        return None
    graph = data.get("graph")
    if "elements" in data:
        return _message("Cytoscape JSON", _by_networkx("cytoscape_graph"))
    if "adjacency" in data:
        return _message("networkx's adjacency JSON", _by_networkx("adjacency_graph"))
    if isinstance(data.get("children"), list):
        return _message("a tree as nested JSON", _by_networkx("tree_graph"))
    if "graphs" in data or (isinstance(graph, dict) and "nodes" in graph):
        return _message("the JSON Graph Format", _GRAPH)
    if data.get("type") in ("FeatureCollection", "Topology"):
        return _message("GeoJSON or TopoJSON", _EDGES)
    return None


def _refusal_of_objects(first: dict[str, object]) -> str | None:
    """Return why a list of objects is not read, if the first shows it to be Cytoscape's."""
    if "numberVerification" in first or "CXVersion" in first:
        return _message("Cytoscape's CX", "GraphML, by Cytoscape's export")
    if isinstance(first.get("data"), dict):
        return _message("a list of Cytoscape elements", _GRAPH)
    return None


def _message(name: str, instead: str) -> str:
    return f"this is {name}, which insp does not read; convert it to {instead}"
