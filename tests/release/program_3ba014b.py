"""The commands that the findings of 3ba014b name. The first argument chooses the bug.

It does not import insp, so that it starts quickly.
"""

import sys
from pathlib import Path


def crash():
    """Answer in the text format for two terminals, and exit with an error for more."""
    rows = [line.split() for line in sys.stdin]
    terminals = int(rows[0][3])
    if terminals > 2:
        sys.exit("too many terminals")
    required = max(int(row[3]) for row in rows if row[0] == "r")
    print("l 1 2", required)


def persistent():
    """Answer each line of JSON with no links."""
    for _ in sys.stdin:
        print('{"links": []}', flush=True)


def no_solution(model, solution):
    """Call a model with a fourth terminal infeasible, in the words of CBC. Solve the others."""
    if "y_1_4" in Path(model).read_text():
        Path(solution).write_text("Infeasible - objective value 0.00000000\n")
        return
    import highspy

    solver = highspy.Highs()
    solver.readModel(model)
    solver.run()
    solver.writeSolution(solution, 0)


if __name__ == "__main__":
    bugs = {"crash": crash, "persistent": persistent, "no-solution": no_solution}
    bugs[sys.argv[1]](*sys.argv[2:])
