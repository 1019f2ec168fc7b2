"""Tables in, and labelled results out."""

import csv
import os
import zipfile

import numpy as np
import pytest
import scipy.linalg

from test_output import Page, contents

COLUMNS = ["=1+1", "<b>été</b>", 'a "b", c', "SEPT2", "007", "水𝛼"]
IN_A_SPREADSHEET = ["'=1+1", "<b>été</b>", 'a "b", c', "'SEPT2", "'007", "水𝛼"]
A, B = np.random.default_rng(0).standard_normal((2, 9, 6))
RANKS = [0] + [3] * ("GSVDS_MPIRUN" in os.environ)


def save(gsvds, name, matrix, columns=COLUMNS, encoding="utf-8"):
    with open(gsvds.folder / f"{name}.csv", "w", newline="", encoding=encoding) as file:
        csv.writer(file).writerows(
            [["", *columns]] + [[f"{name}{k}", *row] for k, row in enumerate(matrix.tolist())])


def load(gsvds, name):
    with open(gsvds.folder / "out" / f"{name}.csv", newline="", encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    return header[1:], [row[0] for row in rows], [list(map(complex, row[1:])) for row in rows]


@pytest.mark.parametrize("ranks", RANKS)
def test_labels_reach_every_result(gsvds, ranks):
    save(gsvds, "a", A)
    save(gsvds, "b", B, encoding="utf-16")
    report = gsvds.json("a.csv b.csv --nsv 2 --output out --write-csv --write-npz --write-x "
                        "--write-v --report run.html", ranks=ranks)
    np.testing.assert_allclose(report["values"], scipy.linalg.eigvalsh(A.T @ A, B.T @ B)[:3:-1]**.5)
    assert gsvds.stderr.count("b.csv: line 1 names the columns: '=1+1', '<b>été</b>'") == 1
    assert report["a"]["notes"][1].startswith("column 1 names the rows: 'a0', 'a1'")

    arrays = np.load(gsvds.folder / "out" / "result.npz")
    a_rows, b_rows = ([f"{name}{k}" for k in range(9)] for name in "ab")
    for name, rows in zip("UVWX", (a_rows, b_rows, IN_A_SPREADSHEET, IN_A_SPREADSHEET)):
        assert load(gsvds, name) == ([f"{name}1", f"{name}2"], rows, gsvds.read(name).tolist())
        np.testing.assert_array_equal(arrays[name], gsvds.read(name))
    lists = [report[key] for key in ("values", "alpha", "beta", "residuals")]
    assert load(gsvds, "sigma")[2] == np.transpose(lists).tolist()
    assert [arrays[key].tolist() for key in ("sigma", "alpha", "beta", "residuals")] == lists
    assert [arrays[f"{key}_names"].tolist() for key in ("column", "a_row", "b_row")] == [
        COLUMNS, a_rows, b_rows]
    page = Page(gsvds.folder / "run.html")
    assert "<b>été</b>" in page.text and "b" not in page.tags


@pytest.mark.parametrize("ranks", RANKS)
def test_the_page_shows_loadings_and_scores(gsvds, ranks):
    names = [f"gene{k}" for k in range(6)]
    save(gsvds, "a", A, names)
    gsvds.run("a.csv --nsv 3 --report run.html", ranks=ranks)
    u, _, wt = scipy.linalg.svd(A)
    page = Page(gsvds.folder / "run.html")
    assert page.text.count("Loadings") == 2
    for text, w in zip(page.text.split("Loadings of")[1:], wt[:2]):
        assert sorted(names, key=text.index) == [names[k] for k in np.argsort(-abs(w))]
        assert f"{abs(w).max():#.3g}" in text
    for key, scores in (("cx", u[:, 0]), ("cy", u[:, 1])):
        pixels = [float(value) for name, value in page.attributes if name == key][:9]
        assert abs(np.corrcoef(pixels, scores)[0, 1]) > 0.9999
    assert "a8" in page.text.split("Scores")[1]

    gsvds.run("a.csv --nsv 1 --report run.html", ranks=ranks)
    text = Page(gsvds.folder / "run.html").text
    assert text.count("Loadings") == 1 and "Scores" not in text


def test_complex_results_without_labels_read_back(gsvds):
    np.savetxt(gsvds.folder / "z.txt", A + 1j * B)
    gsvds.run("z.txt --nsv 4 --precision single --output out --write-csv --write-npz")
    assert load(gsvds, "W")[1:] == (list("123456"), gsvds.read("W").tolist())
    arrays = np.load(gsvds.folder / "out" / "result.npz")
    assert arrays["U"].dtype == np.complex64 and "column_names" not in arrays
    for operand in ("out/U.csv", "out/result.npz --variable-a U"):
        np.testing.assert_allclose(gsvds.json(f"{operand} --nsv 4")["values"], np.ones(4), 1e-4)


@pytest.mark.parametrize("ranks", RANKS)
def test_the_binary_file_alone_replaces_an_earlier_result(gsvds, ranks):
    gsvds.run("A.mtx B.mtx --output out --write-x")
    gsvds.run("A.mtx B.mtx --output out --write-x --write-npz --no-mtx", ranks=ranks)
    assert list(contents(gsvds.folder / "out")) == ["result.npz"]
    arrays = np.load(gsvds.folder / "out" / "result.npz")
    np.testing.assert_allclose(arrays["sigma"], gsvds.values()[:6])
    np.testing.assert_allclose(gsvds.a @ arrays["X"], arrays["U"] * arrays["alpha"], atol=1e-10)


def test_without_matrix_market_files_nothing_is_lost(gsvds):
    gsvds.run("A.mtx --output out --no-mtx", status=2)
    assert "--write-npz" in gsvds.stderr
    line = "A.mtx B.mtx --output out --write-npz --no-mtx"
    gsvds.run(f"{line} {gsvds.plain} --max-iterations 1", status=3)
    np.testing.assert_allclose(gsvds.json(f"{line} --resume out")["values"], gsvds.values()[:6])


def test_a_doubt_names_the_flag_that_settles_it(gsvds):
    np.savetxt(gsvds.folder / "spectra", np.r_[[400 + 10 * np.arange(6)], A])
    (gsvds.folder / "single").write_bytes(
        np.array([1211216, 9, 6, -1], ">i4").tobytes() + A.astype(">c8").tobytes())
    for name, flag, choice in ("spectra", "labels", "columns"), ("single", "precision", "single"):
        gsvds.run(name, status=2)
        assert f"--{flag}-a" in gsvds.stderr
        values = gsvds.json(f"{name} --{flag}-a {choice}")["values"]
        np.testing.assert_allclose(values, scipy.linalg.svdvals(A), rtol=1e-6)


def test_labels_are_transposed_with_their_table(gsvds):
    save(gsvds, "a", A)
    gsvds.run("a.csv --transpose-a --nsv 1 --output out --write-csv")
    assert (load(gsvds, "U")[1], load(gsvds, "W")[1][:2]) == (IN_A_SPREADSHEET, ["a0", "a1"])


@pytest.mark.parametrize("names, words", [
    ("pqsrtu", "column 3 is 'r' in A but 's' in B, and B has 'r' as column 4"),
    ("pqrstv", "column 6 is 'u' in A but 'v' in B, and B has no column 'u'"),
    ("pqrst", "column 6 is 'u' in A but missing in B")])
def test_columns_must_be_named_alike(gsvds, names, words):
    save(gsvds, "a", A, "pqrstu")
    save(gsvds, "b", B[:, :len(names)], names)
    gsvds.run("a.csv b.csv", status=2, ranks=RANKS[-1] if "v" in names else 0)
    assert words in gsvds.stderr


@pytest.mark.parametrize("names, flags", [("PQRSTU", ""), ("abcdef", "--labels-b rows")])
def test_names_may_differ_in_case_or_be_set_aside(gsvds, names, flags):
    save(gsvds, "a", A, "pqrstu")
    save(gsvds, "b", A, names)
    np.testing.assert_allclose(gsvds.json(f"a.csv b.csv --nsv 2 {flags}")["values"], [1, 1])


@pytest.mark.parametrize("ranks", RANKS)
def test_triplets_ask_for_their_flag(gsvds, ranks):
    b = gsvds.b.tocoo()
    np.savetxt(gsvds.folder / "b.txt", np.c_[b.row + 1, b.col + 1, b.data])
    gsvds.run("A.mtx b.txt", status=2, ranks=ranks)
    assert "--format-b table|triplets" in gsvds.stderr
    report = gsvds.json("A.mtx b.txt --format-b triplets", ranks=ranks)
    np.testing.assert_allclose(report["values"], gsvds.values()[:6])


def test_a_table_in_an_archive_yields_to_a_matrix_unless_it_is_named(gsvds):
    save(gsvds, "a", A)
    for name, members in {"alone": ["a.csv"], "both": ["a.csv", "A.mtx"]}.items():
        with zipfile.ZipFile(gsvds.folder / name, "w") as archive:
            archive.writestr("README.txt", "Version 2\n")
            for member in members:
                archive.write(gsvds.folder / member, member)
    for line, rows in (("alone", 9), ("both", 150), ("both --variable-a a", 9)):
        assert gsvds.json(f"{line} --nsv 1")["a"]["rows"] == rows


def test_only_tables_that_gsvds_wrote_are_replaced(gsvds):
    out = gsvds.folder / "out"
    gsvds.run("A.mtx --nsv 4 --output out --write-csv --write-npz")
    (out / "X.csv").write_text("1,2\n3,4\n")
    before = contents(out)
    gsvds.run("A.mtx --output out --write-csv --write-x", status=2)
    assert "X.csv, which gsvds did not write" in gsvds.stderr
    gsvds.run("out/U.csv --nsv 1 --output out", status=2)
    assert "would replace the operand" in gsvds.stderr and contents(out) == before
    gsvds.run("out/X.csv --nsv 1 --output out")
    assert sorted(contents(out)) == ["U.mtx", "W.mtx", "X.csv", "sigma.mtx"]
