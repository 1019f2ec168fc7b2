"""The command line behind scripts/bench and scripts/reproduce."""

from __future__ import annotations

import argparse
import os
import sys
from typing import Sequence

from . import anywhere, arguments, compare, distributed, ill_posed, reproduce, scaling, sizes
from .problems import BenchError
from .process import available_cores


def main(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench",
                                     epilog="'scripts/bench kernels' runs Google Benchmark.")
    modes = parser.add_subparsers(required=True, metavar="MODE")
    for module, output in ((compare, "bench"), (scaling, "bench"), (sizes, "bench"),
                           (distributed, "bench"), (anywhere, "bench"), (ill_posed, "bench"),
                           (reproduce, "reproduction")):
        name = module.__name__.rpartition(".")[2].replace("_", "-")
        mode = modes.add_parser(name, help=module.__doc__, description=module.__doc__,
                                formatter_class=argparse.ArgumentDefaultsHelpFormatter)
        module.declare(mode)
        arguments.add_common(mode, output)
        mode.set_defaults(main=module.main)
    args = parser.parse_args(words)
    try:
        if args.cores > available_cores():
            raise BenchError(f"--cores is {args.cores}, but there are only {available_cores()}")
        # The solvers inherit these cores, so no thread pool of theirs can use others.
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:args.cores])
        return int(args.main(args))
    except (BenchError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
