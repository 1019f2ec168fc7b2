from typing import Any, Callable

version: str
Solver_float32: Callable[[], Any]
Solver_float64: Callable[[], Any]
Solver_complex64: Callable[[], Any]
Solver_complex128: Callable[[], Any]
