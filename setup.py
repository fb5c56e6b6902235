"""Build the optional compiled kernel. Without a C compiler the install goes on without it."""

import os
from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNELS = "tropical_exact/kernels"

extensions = cythonize(
    Extension(
        "tropical_exact.kernels._native",
        sources=[f"{KERNELS}/_native.pyx", *sorted(glob(f"{KERNELS}/c/*.c"))],
        depends=sorted(glob(f"{KERNELS}/c/*.h")),
        include_dirs=[f"{KERNELS}/c"],
        extra_compile_args=[] if os.name == "nt" else ["-O3", "-g0"],
    ),
    build_dir="build",
)
for extension in extensions:
    extension.optional = True  # set here because cythonize does not carry it over

setup(ext_modules=extensions)
