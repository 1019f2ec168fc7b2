"""The directions that data inform in a Bayesian inverse problem. See docs/bayesian.md."""

from __future__ import annotations

from typing import Any, Iterator

import numpy as np
import scipy.linalg
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from gsvds import gsvds

Array = NDArray[Any]
SIDE, SENSORS, MODES = 48, 300, 20
DIFFUSIVITY, WIND = 0.02, (1.0, 0.4)
CORRELATION_LENGTH = 0.1
OVERSAMPLING = 10
TOLERANCE = 1e-4


def symmetric(order: int, apply: Any) -> LinearOperator:
    return LinearOperator((order, order), apply, matmat=apply, dtype=float)


class Forward(LinearOperator):  # type: ignore[misc]
    """From a source to the concentrations at the sensors. Each column costs a solve of the PDE."""

    def __init__(self, pde: Any, sensors: Any) -> None:
        super().__init__(float, sensors.shape)
        self.factor, self.sensors = splu(pde.tocsc()), sensors
        self.calls: list[int] = []

    def _matmat(self, sources: Array) -> Any:
        self.calls.append(sources.shape[1])
        return self.sensors @ self.factor.solve(sources)

    def _rmatmat(self, readings: Array) -> Any:
        self.calls.append(readings.shape[1])
        return self.factor.solve(self.sensors.T @ readings, "T")


def problem() -> tuple[Forward, Any, LinearOperator, Any]:
    """The forward map, the noise's precision, and the prior's covariance and precision."""
    random, n = np.random.default_rng(0), SIDE**2
    upwind = sp.diags([-1.0, 1.0], [-1, 0], (SIDE, SIDE)) * (SIDE + 1)
    second = (upwind + upwind.T) * (SIDE + 1)
    laplacian = sp.kronsum(second, second)
    pde = DIFFUSIVITY * laplacian + sp.kronsum(WIND[0] * upwind, WIND[1] * upwind)
    sensors = sp.identity(n, format="csr")[random.choice(n, SENSORS, replace=False)]
    deviations = random.uniform(0.01, 0.03, SENSORS)

    root = (sp.identity(n) + CORRELATION_LENGTH**2 * laplacian) / (CORRELATION_LENGTH * SIDE)
    smooth = splu(root.tocsc()).solve
    covariance = symmetric(n, lambda x: smooth(smooth(x)))
    return Forward(pde, sensors), sp.diags(deviations**-2), covariance, root @ root


def double_pass(hessian: Any, covariance: Any, precision: Any, passes: int) -> Any:
    """Randomized eigenvalues. More than two passes add steps of the power method."""
    basis = np.random.default_rng(1).standard_normal((hessian.shape[0], MODES + OVERSAMPLING))
    for _ in range(passes - 1):
        basis = np.linalg.qr(covariance @ (hessian @ basis))[0]
    return scipy.linalg.eigvalsh(basis.T @ (hessian @ basis), basis.T @ (precision @ basis))


def methods(forward: Forward, noise_precision: Any, covariance: LinearOperator,
            precision: Any) -> Iterator[tuple[str, Any]]:
    """The name of each, and its eigenvalues of the prior-preconditioned Hessian."""
    n = forward.shape[1]
    weights: dict[str, Any] = {"left_weight": noise_precision, "right_weight_inverse": covariance}
    for width in (1, 8, 30):
        result = gsvds(forward, k=MODES, tol=TOLERANCE, operator_width=width, **weights)
        yield f"gsvds, width {width}", result.sigma**2

    hessian = symmetric(
        n, lambda x: forward.rmatmat(noise_precision @ (forward @ x.reshape(n, -1))))
    yield "eigsh", eigsh(hessian, MODES, precision, Minv=covariance, tol=TOLERANCE,
                         v0=np.random.default_rng(1).standard_normal(n))[0]
    yield "double pass", double_pass(hessian, covariance, precision, 2)
    yield "triple pass", double_pass(hessian, covariance, precision, 3)


def main() -> None:
    forward, noise_precision, covariance, precision = problem()
    rows = forward.rmatmat(np.sqrt(noise_precision.toarray()))
    exact = scipy.linalg.eigvalsh(rows.T @ (covariance @ rows))[::-1][:MODES]
    print(f"eigenvalues from {exact[0]:.0f} to {exact[-1]:.2f}")
    print(f"{'':18}solves  calls  error")
    forward.calls.clear()
    for name, values in methods(forward, noise_precision, covariance, precision):
        error = abs(np.sort(values)[::-1][:MODES] / exact - 1).max()
        print(f"{name:18}{sum(forward.calls):6}{len(forward.calls):7}  {error:.0e}")
        forward.calls.clear()


if __name__ == "__main__":
    main()
