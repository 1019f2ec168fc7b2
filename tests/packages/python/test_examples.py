"""The scripts of the worked applications, and the manual's snippets."""

import re
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg

from gsvds import NotConvergedWarning, gsvds

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"


def run(script, arguments, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [script, *arguments])
    names = runpy.run_path(str(EXAMPLES / script), run_name="__main__")
    return names, capsys.readouterr().out


def test_every_rule_sharpens_the_picture(monkeypatch, capsys):
    _, printed = run("deblurring.py", ["--side", "20", "--terms", "250"], monkeypatch, capsys)
    blurred, *restored, _ = map(float, re.findall(r"error (\S+)", printed))
    assert len(restored) == 4 and max(restored) < 0.8 * blurred


def test_the_contrast_finds_the_hidden_kinds(monkeypatch, capsys, tmp_path):
    example, printed = run("contrast.py", ["--tables", str(tmp_path)], monkeypatch, capsys)
    alone, contrasted = map(int, re.findall(r"(\d+)% told apart", printed))
    assert alone < 65 and contrasted > 98
    assert "heaviest genes: gene7 gene19 gene31\n" in printed
    cases, controls = (np.cov(np.loadtxt(tmp_path / name, delimiter=",", skiprows=1,
                                         usecols=range(1, example["GENES"] + 1)).T)
                       for name in ("cases.csv", "controls.csv"))
    assert f"variance ratios: {scipy.linalg.eigvalsh(cases, controls)[-1]:.1f} " in printed


def run_snippets(page, **names):
    for snippet in re.findall("```python\n([^`]*)", (EXAMPLES.parent / "docs" / page).read_text()):
        exec(snippet, names)
    return names


def test_the_snippets_of_the_python_page_run():
    names = run_snippets("python.md")
    assert names["loadings"][0].idxmax() == "age"
    np.testing.assert_allclose(names["s"], scipy.linalg.svdvals(names["A"].toarray())[9::-1])


def test_the_snippets_of_the_decomposition_page_run():
    assert run_snippets("decomposition.md")["directions"].shape == (900, 3)


def test_the_deblurring_snippet_does_what_it_says():
    example = runpy.run_path(str(EXAMPLES / "deblurring.py"))
    a, rough = example["blur"](16), example["gradient"](16)
    d = a @ example["scene"](16) + np.random.default_rng(0).normal(0, 0.005, 256)
    names = run_snippets("deblurring.md", A=a, L=rough, d=d)
    normal = a.T @ a + names["chosen"] ** 2 * rough.T @ rough
    np.testing.assert_allclose(normal @ names["x"], a.T @ d, atol=1e-10)
    assert np.linalg.norm(a @ names["fitted"].x - d) == pytest.approx(0.1)
    assert np.linalg.norm(a @ names["truncated"].x - d) < 0.1


def test_the_contrast_snippet_gives_ratios_of_variances():
    cases, controls = np.random.default_rng(0).normal(size=(2, 50, 8))
    sigma = run_snippets("contrast.md", gsvds=gsvds, cases=cases, controls=controls)["sigma"]
    ratios = scipy.linalg.eigvalsh(np.cov(cases.T), np.cov(controls.T))
    np.testing.assert_allclose(sigma ** 2, ratios[:-4:-1])


def test_the_bayesian_modes_take_about_the_solves_of_eigsh(monkeypatch, capsys):
    _, printed = run("bayesian.py", [], monkeypatch, capsys)
    solves, calls, errors = np.array(re.findall(r"(\d+) +(\d+)  (\S+)\n", printed), float).T
    narrow, wide, widest, lanczos, randomized, _ = range(len(solves))
    assert solves[narrow] < 1.25 * solves[lanczos] and solves[narrow] < solves[randomized]
    assert calls[widest] < calls[wide] < calls[narrow] / 3
    assert errors[:randomized].max() < 1e-5 and errors[randomized] > 0.01


def test_the_bayesian_snippet_gives_the_posterior_variance():
    forward, noise, covariance, _ = runpy.run_path(str(EXAMPLES / "bayesian.py"))["problem"]()
    names = run_snippets("bayesian.md", np=np, gsvds=gsvds, forward=forward,
                         noise_precision=noise, covariance=covariance)
    rows = forward.rmatmat(np.sqrt(noise.toarray()))
    values, vectors = scipy.linalg.eigh(rows.T @ (covariance @ rows))
    values, vectors = values[values > 1], vectors[:, values > 1]
    np.testing.assert_allclose(names["sigma"] ** 2, values[::-1], rtol=1e-6)
    reduction = (covariance @ rows @ vectors) ** 2 @ (1 / (1 + values))
    np.testing.assert_allclose(names["reduction"], reduction, atol=1e-4 * reduction.max())


def test_the_snippets_of_the_weights_page_give_the_modes_of_a_string():
    names = run_snippets("weights.md")
    np.testing.assert_allclose(names["frequencies"], np.pi * np.arange(1, 6), rtol=1e-4)
    np.testing.assert_allclose(names["lowest"].sigma,
                               4000 * np.sin(np.pi * np.arange(1, 4) / 2000) ** 2)


def test_the_snippets_on_expensive_operators_do_what_they_say():
    with pytest.warns(NotConvergedWarning, match="40 products"):
        names = run_snippets("expensive.md")
    values = 1 / np.arange(1.0, 2001)
    for name in ("result", "wide", "more", "again"):
        np.testing.assert_allclose(names[name].sigma, values[:10])
    np.testing.assert_allclose(names["above"].sigma, values[:9])
    assert names["more"].counts["a"] < names["products"] and names["early"].status == "stopped"
    assert abs(np.sum(names["most"].sigma ** 2) / np.sum(values ** 2) - 0.99) < 1e-3
