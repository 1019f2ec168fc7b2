"""The scripts of the worked applications, and the manual's snippets."""

import re
import runpy
import sys
from pathlib import Path

import numpy as np
import scipy.linalg

from gsvds import gsvds

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"


def run(script, arguments, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [script, *arguments])
    names = runpy.run_path(str(EXAMPLES / script), run_name="__main__")
    return names, capsys.readouterr().out


def test_truncation_sharpens_the_picture(monkeypatch, capsys):
    _, printed = run("deblurring.py", ["--side", "20", "--terms", "250"], monkeypatch, capsys)
    blurred, restored, _ = map(float, re.findall(r"error (\S+)", printed))
    assert restored < 0.8 * blurred


def test_all_terms_together_solve_the_system():
    example = runpy.run_path(str(EXAMPLES / "deblurring.py"))
    a, truth = example["blur"](10), example["scene"](10)
    x = example["restorations"](a, example["gradient"](10), a @ truth, 99)
    np.testing.assert_allclose(x[:, -1], truth, atol=1e-9)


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
    np.testing.assert_allclose(names["s"], scipy.linalg.svdvals(names["A"].toarray())[9::-1])


def test_the_deblurring_snippet_is_what_its_script_does():
    example = runpy.run_path(str(EXAMPLES / "deblurring.py"))
    a, b = example["blur"](20), example["gradient"](20)
    d = a @ example["scene"](20)
    x = run_snippets("deblurring.md", np=np, gsvds=gsvds, a=a, b=b, d=d)["x"]
    np.testing.assert_allclose(x[:, -1], example["restorations"](a, b, d, 300)[:, -1], atol=1e-9)


def test_the_contrast_snippet_gives_ratios_of_variances():
    cases, controls = np.random.default_rng(0).normal(size=(2, 50, 8))
    sigma = run_snippets("contrast.md", gsvds=gsvds, cases=cases, controls=controls)["sigma"]
    ratios = scipy.linalg.eigvalsh(np.cov(cases.T), np.cov(controls.T))
    np.testing.assert_allclose(sigma ** 2, ratios[:-4:-1])
