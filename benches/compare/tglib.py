"""Times one TGLib measure, `walk` or `closeness`, on a file of directed edges, and prints JSON."""

import json
import sys
from time import perf_counter

import pytglib

MEASURES = {
    "walk": lambda graph: pytglib.temporal_walk_centrality(graph, 0.001, 0.001),
    "closeness": lambda graph: pytglib.temporal_closeness(graph, pytglib.Distance_Type.Fastest),
}


def peak_bytes():
    """On Linux, getrusage would include the peak of the process that started this one."""
    if sys.platform != "linux":
        return None
    with open("/proc/self/status") as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM:"))


measure, path = sys.argv[1:]
start = perf_counter()
graph = pytglib.load_ordered_edge_list(path)
loaded = perf_counter()
scores = MEASURES[measure](graph)
compute = perf_counter() - loaded
print(json.dumps({"load": loaded - start, "compute": compute, "peak": peak_bytes(), "top_score": max(scores)}))
