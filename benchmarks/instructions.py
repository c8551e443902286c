"""Count the vector instructions in the kernels' hot loops, as LLVM compiles them for AVX-512, AVX2 and ARM.

python benchmarks/instructions.py
"""

import os
import re
import subprocess
import sys
import tempfile

from timing import print_table

# The triple, the processor, and what a vector register looks like in its assembly.
TARGETS = {
    "AVX-512": ("x86_64-unknown-linux-gnu", "icelake-server", r"%zmm"),
    "AVX2": ("x86_64-unknown-linux-gnu", "haswell", r"%ymm"),
    "NEON": ("aarch64-unknown-linux-gnu", "neoverse-n1", r"\bv\d+\.(16b|8h|4s|2d)"),
}


def vector_instructions():
    """By kernel and target. It needs an empty cache: numba cannot show the code of a kernel that it has loaded."""
    import llvmlite.binding as llvm
    import numpy as np

    import restropy
    from restropy.kernels import filtering, followers, fourier, fuzzy, order, phrases, templates
    from restropy.preprocess.filters import band_pass, downsample

    x = np.random.default_rng(0).normal(size=500)
    restropy.sample_entropy(x, 2)
    for measure in (restropy.sample_entropy, restropy.fuzzy_entropy, restropy.lempel_ziv_complexity):
        measure(x)
    band_pass(downsample(x, 400, 100, 30), 100, (1, 30))
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    kernels = [
        order.rank_intervals,
        followers._follower_matches,
        templates._count_by_bitsets,
        templates._count_by_sweep,
    ]
    rows = []
    for kernel in [*kernels, fuzzy._vector_sum, phrases._count_by_windows, filtering.decimate, fourier._split]:
        code, row = kernel.inspect_llvm(kernel.signatures[0]), [kernel.__name__]
        for triple, processor, register in TARGETS.values():
            machine = llvm.Target.from_triple(triple).create_target_machine(cpu=processor, opt=3)
            # Reference counting, outside the loops, is already lowered for this machine. As plain calls it suits any.
            module = llvm.parse_assembly(code.replace("@llvm.x86.", "@x86."))
            module.triple, module.data_layout = triple, str(machine.target_data)
            row.append(sum(bool(re.search(register, line)) for line in machine.emit_assembly(module).splitlines()))
        rows.append(row)
    return rows


if __name__ == "__main__":
    if os.environ.get("NUMBA_CPU_NAME") == "generic":
        print_table(["Vector instructions in", *TARGETS], vector_instructions())
    else:
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache, "NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
            sys.exit(subprocess.run([sys.executable, __file__], env=environment).returncode)
