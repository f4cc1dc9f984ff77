"""Solve a plain SDPA sparse file with SCS. The arguments are the tolerance and the file."""

import importlib
import json
import sys

NOT_INSTALLED = 127


def main() -> None:
    """Print the status and the objective as JSON."""
    try:
        np, sparse, scs = map(importlib.import_module, ["numpy", "scipy.sparse", "scs"])
    except ImportError:
        sys.exit(NOT_INSTALLED)
    tolerance = float(sys.argv[1])
    with open(sys.argv[2], encoding="utf-8") as file:
        lines = [line for line in file if line[0] not in '"*']
    sides = np.array(lines[2].split(), dtype=int)
    cost = np.array(lines[3].split(), dtype=float)
    entries = np.loadtxt(lines[4:], ndmin=2)
    matrix, block, i, j = entries[:, :4].astype(int).T
    block, i, j = block - 1, np.minimum(i, j) - 1, np.maximum(i, j) - 1

    # SCS wants b - Ax in the cone: scalars first, then each lower triangle by columns.
    sizes = np.where(sides < 0, -sides, sides * (sides + 1) // 2)
    order = np.argsort(sides > 0, kind="stable")
    starts = np.empty_like(sizes)
    starts[order] = np.cumsum(sizes[order]) - sizes[order]
    side = sides[block]
    row = starts[block] + np.where(side < 0, i, i * side - i * (i + 1) // 2 + j)
    value = -entries[:, 4] * np.where(i == j, 1, np.sqrt(2))
    data = sparse.csr_matrix((value, (row, matrix)), (sizes.sum(), len(cost) + 1))

    # Two opposite inequalities at the start are an equality, which suits SCS better.
    scalars = int(sizes[sides < 0].sum())
    sums = data[0 : scalars // 2 * 2 : 2] + data[1:scalars:2]
    pairs = int(np.cumprod(np.diff(sums.indptr) == 0).sum())
    data = sparse.vstack([data[0 : 2 * pairs : 2], data[2 * pairs :]]).tocsc()

    problem = {"A": data[:, 1:], "b": data[:, 0].toarray().ravel(), "c": cost}
    cone = {"z": pairs, "l": scalars - 2 * pairs, "s": sides[sides > 0].tolist()}
    settings = {"eps_abs": tolerance, "eps_rel": tolerance, "verbose": False}
    info = scs.SCS(problem, cone, **settings).solve()["info"]
    print(json.dumps({"status": info["status"], "dual_objective": str(info["dobj"])}))


main()
