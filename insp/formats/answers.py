"""Read an answer from a file. The contents decide the format, not the name."""

from certify import Instance, InvalidInput, Realization
from insp.formats import dimacs, jsonio, limits
from insp.formats.files import StrPath, label, located, read_bytes
from insp.formats.graphs import nodelink
from insp.formats.graphs import read as graphs
from insp.formats.load import filled, json_data, matrix_links, opened
from insp.formats.milp import dialects, solution
from insp.formats.options import Options
from insp.formats.tables import matrix
from insp.formats.tables.cells import Names
from insp.formats.tables.read import table


def read_realization(path: StrPath, instance: Instance, options: Options) -> Realization:
    with located(label(path)):
        if binary := dialects.cbc_binary(data := read_bytes(path)):
            return solution.solution(binary, instance).realization
    with opened(path, "realization", options, data) as (text, named):
        return parse_realization(text, instance, named)


def parse_realization(text: str, instance: Instance, options: Options) -> Realization:
    data = json_data(text)
    if jsonio.is_realization(data) and not (nodelink.is_in(data) and data.get("edges")):
        realization = jsonio.realization_from(data)
    elif graph := graphs.graph(text, data, "count", options):
        unmarked = all(pair.value is None for pair in graph.pairs)  # then an edge is one link
        links = [(p.u, p.v, 1) for p in graph.pairs] if unmarked else filled(graph.pairs, "count")
        realization = Realization(links)
    elif parsed := solution.parse(text, data):
        realization = solution.solution(parsed, instance).realization
    elif data is not None:
        realization = jsonio.realization_from(data)
    elif solution.LOG.match(text):
        raise InvalidInput("this is a solver's log or model; give the solution file that it writes")
    elif dimacs.ANSWER.match(text):
        realization = dimacs.read_realization(text, instance)
    elif isinstance(
        found := table(text, "count", Names(instance.terminals), options), matrix.Matrix
    ):
        realization = Realization(matrix_links(found, options))
    else:
        realization = Realization(filled(found, "count"))
    limits.require_summable(realization.links)
    return realization
