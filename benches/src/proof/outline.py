"""Prints a line for each path on standard input: "!" and why `ast.parse` rejects the file, or the
lines of its statements, ";", and the offsets of its unary and binary operations, all as first-last."""

import ast
import itertools
import sys
import warnings

if sys.version_info[:2] != (3, 11):
    sys.exit("the grammar is that of Python 3.11, and python3 is another version")
warnings.simplefilter("ignore")

for path in sys.stdin.read().splitlines():
    with open(path, "rb") as file:
        data = file.read()
    try:
        tree = ast.parse(data.decode("utf-8-sig"))
    except (SyntaxError, ValueError) as error:
        print("!", ascii(str(error)))
        continue
    starts = [0, *itertools.accumulate(map(len, data.splitlines(keepends=True)))]
    starts[0] = 3 if data.startswith(b"\xef\xbb\xbf") else 0
    statements, operations, pending = [], [], [tree]
    while pending:
        node = pending.pop()
        # To the grammar an f-string is one token, `-1` in a pattern is a constant, and an `elif` is
        # a clause and no statement.
        if not isinstance(node, (ast.JoinedStr, ast.pattern)):
            pending.extend(ast.iter_child_nodes(node))
        if isinstance(node, (ast.stmt, ast.BinOp, ast.UnaryOp)):
            start = starts[node.lineno - 1] + node.col_offset
            if not isinstance(node, ast.stmt):
                operations.append(f"{start}-{starts[node.end_lineno - 1] + node.end_col_offset}")
            elif not (isinstance(node, ast.If) and data.startswith(b"elif", start)):
                statements.append(f"{node.lineno}-{node.end_lineno}")
    print(*statements, ";", *operations)
