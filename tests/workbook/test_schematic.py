from itertools import pairwise

from xlhydraulics.job.load import load


def grid(lines, heads, flowing=(3, 4), xy=True, nipples=False, feed=0, pump=False, far_main=True, sprigs=False):
    """Branch lines between a west and an east main, with the far corner flowing."""
    nodes, pipes = [], []

    def node(tag, x, y, elevation=20, **more):
        nodes.append({"id": tag, "elevation": elevation, **({"x": x, "y": y} if xy and x is not None else {}), **more})
        return tag

    def pipe(start, end, size):
        pipes.append({"from": start, "to": end, "size": size, "length": 10})

    for line in range(lines):
        y = 12 * line
        run = [node(f"W{line}", 0, y, 19 if nipples else 20)]
        if nipples:
            run.append(node(f"w{line}", 0, y))
        for head in range(heads):
            tag = node(f"{line}-{head}", 3 + 10 * head, y, 21 if sprigs else 20, k=5.6)
            if sprigs:
                pipe(node(f"t{tag}", 3 + 10 * head, y), tag, "1")
            run.append(f"t{tag}" if sprigs else tag)
        if far_main:
            if nipples:
                run.append(node(f"e{line}", 10 * heads, y))
            run.append(node(f"E{line}", 10 * heads, y, 19 if nipples else 20))
        for start, end in pairwise(run):
            pipe(start, end, "1-1/2")
        if line:
            pipe(f"W{line - 1}", f"W{line}", "4")
            if far_main:
                pipe(f"E{line - 1}", f"E{line}", "3")
    pipe(node("TOR", -40, 12 * feed), f"W{feed}", "4")
    pipe(node("BOR", -40, 12 * feed, 0), "TOR", "4")
    pipe(node("CITY", None, None, 0), node("IN", None, None, 0), "6")
    pumps = [{"from": "IN", "to": "BOR", "curve": [[0, 60], [500, 50], [750, 35]]}] * pump
    if not pump:
        pipe("IN", "BOR", "6")
    area = [f"{lines - 1 - line}-{heads - 1 - head}" for line in range(flowing[0]) for head in range(flowing[1])]
    supplies = [{"node": "CITY", "static": 90, "residual": 70, "flow": 1500}]
    return load(
        {"nodes": nodes, "pipes": pipes, "pumps": pumps, "supplies": supplies}
        | {"design": {"density": 0.15, "coverage": 120}, "areas": [{"name": "Remote", "sprinklers": area}]}
    )
