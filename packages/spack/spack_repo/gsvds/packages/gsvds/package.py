"""The Spack recipe. UNTESTED: Spack has never been run on it. See docs/install.md."""

from spack.package import conflicts, depends_on, license, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Gsvds(CMakePackage):  # type: ignore[misc]
    """A few generalized singular triplets of a large sparse pair, by structure-preserving LOBPCG.
    It takes its device from Kokkos or Trilinos, as in ^kokkos+cuda cuda_arch=80."""

    license("BSD-3-Clause")
    version("main")  # built from a clone, by `spack dev-build`

    variant("kokkos", default=True, description="Kokkos views and sparse matrices")
    variant("kernels", default=True, when="+kokkos", description="KokkosKernels on devices")
    variant("trilinos", default=False, when="+kokkos",
            description="Tpetra, parameter lists, Amesos2 and Belos")
    variant("ifpack2", default=True, when="+trilinos", description="Ifpack2 preconditioners")
    variant("muelu", default=True, when="+trilinos", description="MueLu preconditioners")
    variant("cholmod", default=True, description="SuiteSparse's factors, which are under the GPL")
    variant("mumps", default=False, description="Inertia counts, and fast interior values")
    variant("command", default=True, when="+kokkos", description="The command and the file readers")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("lapack")
    depends_on("kokkos", when="+kokkos~trilinos")
    depends_on("kokkos-kernels", when="+kernels~trilinos")
    depends_on("trilinos@13.2: +tpetra +amesos2 +belos", when="+trilinos")
    depends_on("trilinos+ifpack2", when="+ifpack2")
    depends_on("trilinos+muelu", when="+muelu")
    depends_on("suite-sparse", when="+cholmod")
    # Spack allows one MUMPS in a program: the parallel one beside a Trilinos with MPI.
    depends_on("mumps@5.3: +shared+double", when="+mumps")
    depends_on("mumps~mpi", when="+mumps~trilinos")
    depends_on("mpi", when="+trilinos ^trilinos+mpi")
    depends_on("trilinos+mpi", when="+trilinos+mumps ^mumps+mpi")
    # GCC compiles for CUDA only through Kokkos's wrapper.
    depends_on("kokkos+wrapper", when="+kokkos~trilinos %gcc ^kokkos+cuda")
    depends_on("hip", when="+kokkos ^kokkos+rocm")
    for library in ("cli11@2.1:", "fmt@9:", "nlohmann-json@3.9:", "libarchive", "hdf5", "zlib-api"):
        depends_on(library, when="+command")
    conflicts("~kernels", when="+trilinos", msg="Trilinos brings KokkosKernels")

    def cmake_args(self) -> list[str]:
        spec = self.spec
        adapters = ("kokkos", "trilinos", "ifpack2", "muelu", "cholmod")
        options = {f"GSVDS_WITH_{name.upper()}": spec.satisfies(f"+{name}") for name in adapters}
        options["GSVDS_BUILD_PACKAGES"] = spec.satisfies("+command")
        options["GSVDS_BUILD_TESTS"] = False
        for build, kind in (("MUMPS", "~mpi"), ("PARALLEL_MUMPS", "+mpi")):
            options[f"GSVDS_WITH_{build}"] = is_used = spec.satisfies(f"+mumps ^mumps{kind}")
            if is_used:
                options[f"GSVDS_{build}_LIBRARY"] = spec["mumps"].prefix.lib.join("libdmumps.so")
        if spec.satisfies("+kernels~trilinos"):
            options["KokkosKernels_ROOT"] = spec["kokkos-kernels"].prefix
        if spec.satisfies("^kokkos+rocm"):
            options["CMAKE_CXX_COMPILER"] = spec["hip"].hipcc
        elif spec.satisfies("^kokkos+wrapper"):
            options["CMAKE_CXX_COMPILER"] = self["kokkos"].kokkos_cxx
        return [self.define(name, value) for name, value in options.items()]
