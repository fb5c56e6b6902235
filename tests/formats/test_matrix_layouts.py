"""Matrices as other programs write them: read rightly, read with a warning, or refused."""

import io

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

import tropical_exact as te
from tropical_exact import EPS, TOP, minplus

A = [[3, 7, EPS], [2, 4, "0.1"], [0, EPS, 1]]
FRAME = pd.DataFrame([[3.0, 7, -np.inf], [2, 4, 0.1], [0, -np.inf, 1]])
NAMED = FRAME.set_axis(list("abc")).set_axis(list("abc"), axis=1)
SMALL, WIDE = [[3, EPS], [2, 4]], [[1, 2, 3], [4, 5, 6]]


def octave(kind, body, name="A", **sizes):
    header = "".join(f"# {key}: {value}\n" for key, value in sizes.items())
    return f"# Created by Octave 8.4.0\n# name: {name}\n# type: {kind}\n{header}{body}\n\n\n"


def market(kind, body):
    return f"%%MatrixMarket matrix {kind}\n% a remark\n{body}\n"


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_csv(),
        FRAME.to_csv(sep="\t"),
        FRAME.to_csv(sep=";", decimal=","),
        FRAME.to_csv(index_label="machine"),
        FRAME.set_axis(list("abc"), axis=1).to_csv(index_label="row"),
        FRAME.set_axis([10, 30, 20]).to_csv(index_label="id"),
        FRAME.set_axis([5, 6, 9]).set_axis([5, 6, 9], axis=1).to_csv(),
        FRAME.set_axis(list("xyz")).to_csv(),
        NAMED.to_csv(),
        NAMED.to_csv(index_label="from/to"),
        "Week 3\n\n" + NAMED.to_csv(),
        str(FRAME),
        str(NAMED),
        repr(FRAME.to_numpy()),
        '"","V1","V2","V3"\n"1",3,7,-Inf\n"2",2,4,0.1\n"3",0,-Inf,1',
        '"a" "b" "c"\n"1" 3 7 -Inf\n"2" 2 4 0.1\n"3" 0 -Inf 1',
        "  V1   V2   V3\n1  3    7 -Inf\n2  2    4  0.1\n3  0 -Inf  1.0",
        "     [,1] [,2] [,3]\n[1,]    3    7 -Inf\n[2,]    2    4  0.1\n[3,]    0 -Inf  1.0",
    ],
)
def test_labels_are_left_out(text):
    assert te.parse_matrix(text) == A


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # Displays
        ("A =\n\n   Common scale factor is 1000\n\n 1.2000 0.0035\n", [[1200, "3.5"]]),
        (">> A\nA =\n\n   1.0e-03 *\n\n 1.5000 -Inf\n 0 2.0000", [["0.0015", EPS], [0, "0.002"]]),
        ("Common\u00a0scale\u00a0factor is  10\n 1.2", [[12]]),
        (" A  =\n 10^(-2) *\n 1. 2.", [["0.01", "0.02"]]),
        ("A =\n 1.0e+01 *\n Columns 1 through 2\n .1 .2\n .4 .5\n\n Column 3\n .3\n .6", WIDE),
        ("A =\n Column 1:\n 1\n 4\n Columns 2 and 3:\n 2 3\n 5 6", WIDE),
        (" A  = \n  column 1 to 2\n 1. 2.\n 4. 5.\n  column 3\n 3.\n 6.000D+00", WIDE),
        ("  [,1] [,2]\n[1,] 1 2\n[2,] 4 5\n  [,3]\n[1,] 3\n[2,] 6", WIDE),
        ("julia> A\n2×2 Matrix{Float64}:\n 3.0  -Inf\n 2.0    4.0", SMALL),
        ("2×2 (max,+) dense matrix:\n 3 .\n 2 4", SMALL),
        ("2-element Vector{Rational{Int64}}:\n 1//2\n -1//3", [["1/2"], ["-1/3"]]),
        ("A =\n  2×3 int32 matrix\n 1 2 3\n 4 5 6", WIDE),
        ("A = 1 2 3\n    4 5 6", WIDE),
        ("x = 3.5", [["7/2"]]),
        ("[[1 2\n  3]\n [4 5\n  6]]", WIDE),
        ("[\n [\n  1,\n  2,\n  3\n ],\n [\n  4,\n  5,\n  6\n ]\n]", WIDE),
        # Octave's files
        (octave("matrix", " 3 -Inf\n 2 4", rows=2, columns=2), SMALL),
        (octave("global int32 matrix", " 2 3\n 1\n 4\n 2\n 5\n 3\n 6", ndims=2), WIDE),
        (octave("scalar", "3.5"), [["7/2"]]),
        (octave("matrix", "", rows=0, columns=3), te.Matrix.epsilon(0, 3)),
        (octave("sparse matrix", "1 1 3\n2 1 2", nnz=2, rows=2, columns=1), [[3], [2]]),
        # MatrixMarket
        (market("coordinate integer general", "2 2 3\n1 1 3\n2 1 2\n\n2 2 4"), SMALL),
        (market("Coordinate REAL symmetric", "2 2 2\n2 1 0\n2 2 .5"), [[EPS, 0], [0, "1/2"]]),
        (market("coordinate real skew-symmetric", "2 2 1\n2 1 5"), [[EPS, -5], [5, EPS]]),
        (market("array real general", "2 3\n1\n4\n2\n5\n3\n6"), WIDE),
        (market("array real symmetric", "2 2\n1\n-inf\n3"), [[1, EPS], [EPS, 3]]),
        (market("array real skew-symmetric", "2 2\n5"), [[0, -5], [5, 0]]),
        (market("coordinate real general", "9999999 9999999 0"), te.Matrix.epsilon(*[9999999] * 2)),
        # LaTeX
        ("$$A_1 = \\begin{pmatrix}\n3 & -\\infty \\\\ % one\n2 & 4 \\\\\n\\end{pmatrix}.$$", SMALL),
        (r"\left[\begin{matrix}- \frac{1}{2} & 0{,}5\end{matrix}\right]", [["-1/2", "1/2"]]),
        (r"\[\begin{array}{r|r} 3 & \epsilon \\[2pt] \hline 2 & 4\end{array}\]", SMALL),
        # These only look like the above.
        ("n = 2\n3 -inf\n2 4", SMALL),
        ("0,1,2\n1,0,2.0\n2,1.5,0", [[0, 1, 2], [1, 0, 2], [2, "3/2", 0]]),
        ("# name: A\n# type: distance matrix\n1,2,3\n4,5,6", WIDE),
        ("Column 1\n3\n4", [[3], [4]]),
        ("Node weights\n1 2\n2 5", [[1, 2], [2, 5]]),
        ("A =\n 1 4\n 2 5\n 3 6", [[1, 4], [2, 5], [3, 6]]),
        ("x,y,z\n0,1,2\n1,0,1\n2,1,0", [[0, 1, 2], [1, 0, 1], [2, 1, 0]]),
        ("0,1,2\n1,0,1\n2,1,0", [[0, 1, 2], [1, 0, 1], [2, 1, 0]]),
        ("0,1\n3,-inf\n2,4", [[0, 1], *SMALL]),  # pandas would write 4.0
        ("0,1\n3,1/2\n2,1/3", [[0, 1], [3, "1/2"], [2, "1/3"]]),
        ("0,3,1,1\n1,0.5,1,1\n2,4,1,1", [[0, 3, 1, 1], [1, "1/2", 1, 1], [2, 4, 1, 1]]),
        ("1,3,1,1\n2,5,1,1\n3,4,1,1", [[1, 3, 1, 1], [2, 5, 1, 1], [3, 4, 1, 1]]),
        ("[0,1\n2,3\n4,5]", [[0, 1], [2, 3], [4, 5]]),
        ("1 2 3\n\n4 5 6", WIDE),
        ("[[1 2 3\n4 5 6]]", WIDE),
    ],
)
def test_what_other_programs_write(text, expected):
    assert te.parse_matrix(text) == expected


@pytest.mark.parametrize(
    ("text", "shape", "message"),
    [
        (FRAME.to_csv(index=False), (4, 3), "line 1: .* may number the columns"),
        (FRAME[:2].to_csv(index=False), (3, 3), "line 1: .* may number the columns"),
        ("0,1\n3,7\n2,4", (3, 2), "line 1: .* may number the columns"),
        (FRAME.to_csv(header=False), (3, 4), "line 1: .* may be an index"),
        ("0,1\n3,-inf\n2,0.5", (3, 2), "line 1: .* may number the columns"),
        ("0,3,1,1\n1,5,1,1\n2,4,1,1", (3, 4), "line 1: .* may be an index"),
        ("machine,a,b\n10,3.0,7.0\n20,2.0,4.5", (2, 3), "line 2: .* may be an index"),
        ("    a  b\n10  3  7\n20  2  4", (2, 3), "line 2: .* may be an index"),
        (",Unnamed: 0,a\n0,0,3\n1,1,2", (2, 2), "line 2: the column 'Unnamed: 0' .* an index"),
        ("x0 = 0 0\n3 7\n2 4", (2, 2), "line 1: .* a title, but may be the first row"),
        ("machine,a,b\n1,3,7\n2,2,4", (2, 3), "line 2: .* may be an index"),
        ("   a  b\n0  3  7\n1  2  4", (2, 3), "line 2: .* may be an index"),
        ('"1" 3 7\n"2" 2 4', (2, 3), "line 1: .* may be an index"),
        ("a,b,row\n3,7,0\n2,4,1", (2, 3), "line 2: the column 'row' .* may be an index"),
        ("All times a factor of 60\n1 2", (1, 2), "line 1: .* a factor, which is not applied"),
        ("from,to,weight\n1,2,5\n2,1,3", (2, 3), "line 2: .* list of entries"),
        ("# A\n1 2\n3 4\n# B\n5 6\n7 8", (4, 2), "line 5: .* may be a second"),
        ("Columns 1 through 2\n1 2", (1, 2), "line 1: .* others may be missing"),
        ("1.0e+06 *\n1.0000 0.0000", (1, 2), "line 2: 0.0000 is read as 0"),
    ],
)
def test_a_doubt_is_told(tmp_path, text, shape, message):
    (tmp_path / "A.txt").write_text(text, encoding="utf-8", newline="")
    with pytest.warns(te.ModelWarning, match=rf"A\.txt: {message}"):
        assert te.read_matrix(tmp_path / "A.txt").shape == shape
    with pytest.warns(te.ModelWarning, match=message) as caught:
        te.parse_matrix(text)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("shape", [(3, 2), (4, 3), (3, 3), (2, 3), (3, 4), (5, 4)])
@pytest.mark.parametrize("start", [0, 1])
def test_our_own_files_are_never_doubted(tmp_path, shape, start):
    entries = np.indices(shape).sum(axis=0) + start  # the first row and column count
    te.write_matrix(entries, tmp_path / "A.csv")
    assert te.read_matrix(tmp_path / "A.csv") == entries
    assert np.array_equal(np.loadtxt(tmp_path / "A.csv", int, delimiter=","), entries)


def test_absent_entries_are_epsilon_with_a_warning_where_the_format_says_zero():
    text = octave("sparse matrix", "1 1 3\n2 1 2\n2 2 4", nnz=3, rows=2, columns=2)
    with pytest.warns(te.ModelWarning, match="could be 0 or ε"):
        assert te.parse_matrix(text) == SMALL
    text = market("coordinate pattern symmetric", "2 2 1\n2 1")
    with pytest.warns(te.ModelWarning, match="a pattern has no values"):
        assert te.parse_matrix(text) == [[EPS, 0], [0, EPS]]


@pytest.mark.filterwarnings("ignore")  # a warning is no refusal
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NAMED[::-1].to_csv(), "line 1: .* in another order"),
        (",5,7\n1,2,3\n4,5,6", "line 1: entry 1 is empty.* index"),
        (FRAME.to_csv(index_label=False), "line 1: this row is one entry short.* index"),
        ("x,1,2\ny,3,4\nz,5,6", "line 1: entry 1: 'x'"),
        ("u,v\n$5,1\n$3,2", r"line 2: entry 1: '\$5'"),
        (str(te.Matrix.identity(41)), "line 1: this display is abridged"),
        (te.Matrix.identity(41)._repr_latex_(), "line 1: this matrix is abridged"),
        (str(np.ones((40, 40), int)), "line 4: this display is abridged"),
        (str(np.ones((999, 2), int)), "line 4: this display is abridged"),
        (str(pd.DataFrame(np.ones((99, 2), int))), "line 7: this display is abridged"),
        ("9×2 Matrix{Int64}:\n 1 2\n ⋮\n 3 4", "line 3: this display is abridged"),
        ("3×2 Matrix{Int64}:\n 1 2\n 3 4", "line 1: .* the entries below it are 2x2"),
        ("2×2 Diagonal{Int64, Vector{Int64}}:\n 1 ⋅\n ⋅ 2", "line 2: .* could be 0 or ε"),
        ('1 x 2 sparse Matrix of class "dgCMatrix"\n[1,] 3 .', "line 2: .* could be 0 or ε"),
        ("A =\n   (1,1)   3\n   (2,1)   2", "line 2: .* could be 0 or ε"),
        ("A =\n 1 2\nB =\n 3 4", "line 3: .* such as A and B"),
        ("[1 2; 3 4]\n[5 6; 7 8]", "line 2: a second matrix"),
        ("[[1, 2], [3, 4]]\n[[5, 6]]", "line 2: a second matrix"),
        ("1 2\n1.0e+03 *\n3 4", "line 2: a scale factor must come once"),
        ("0 *\n3 4", "line 1: the scale factor must be a positive"),
        ("Column 1\n1\nColumn 3\n2", "line 3: column 2 should come next"),
        ("Column 1\n1\n2\nColumn 2\n3", "line 4: 1 column of 2 rows should follow"),
        ("5\nColumn 1\n1\nColumn 2\n3", "line 2: there are entries before"),
        (octave("scalar", "1") + octave("scalar", "2", "B"), r"line 8: .* 2 variables \(A, B\)"),
        (octave("diagonal matrix", "1\n2", rows=2, columns=2), r"line 2: .* Save full\(A\)"),
        (octave("permutation matrix", "2\n1", size=2, orient="c"), r"line 2: .* Save full\(A\)"),
        (octave("double_range", "# base, limit, increment\n1 7 2"), r"line 2: .* Save \[A\]"),
        (octave("cell", octave("scalar", "1"), rows=1, columns=1), "line 2: A is Octave's cell"),
        (octave("sq_string", "123", elements=1, length=3), "line 2: .* no matrix of real"),
        (octave("matrix", " 1 1 2\n 1\n 2", ndims=3), "line 5: A must have 2 dimensions"),
        (octave("matrix", " 1 2", rows=2, columns=2), "line 2: A should be 2x2"),
        (octave("sparse matrix", "1 1 3", nnz=2, rows=2, columns=2), "line 2: .* 2 lines of"),
        (market("coordinate complex general", "1 1 1\n1 1 2 3"), "line 1: .* must hold a matrix"),
        (market("coordinate real general", "2 2"), "line 3: the sizes must come first"),
        (market("coordinate real general", "2 2 2\n1 1 3"), "line 3: .* 2 lines of entries"),
        (market("coordinate real general", "2 2 1\n0 1 3"), r"line 4: .* no position \(0, 1\)"),
        (market("coordinate real general", "2 2 1\n1 1"), "line 4: an entry is a row, a column"),
        (market("coordinate real general", "1 1 2\n1 1 3\n1 1 4"), "line 5: .* an entry already"),
        (market("coordinate real symmetric", "2 2 2\n2 1 3\n1 2 4"), "line 5: .* an entry already"),
        (market("coordinate real skew-symmetric", "1 1 1\n1 1 3"), "line 4: .* only 0 on its"),
        (market("array real symmetric", "1 2\n1\n2"), "line 3: .* must be square"),
        (market("array real general", "1 2\n1 2\n3"), "line 4: each line must hold one value"),
        (r"2 \begin{pmatrix} 1 \end{pmatrix}", "line 1: '2 ' is outside the matrix"),
        (r"\begin{pmatrix} 1 & 2 \end{pmatrix}^T", r"line 1: '\^T' is outside the matrix"),
        ("\\begin{matrix}1\\end{matrix}\n" * 2, "line 2: a second matrix"),
        ("\\begin{matrix}\n1 & 2\\\\\n3 & \\\\\n\\end{matrix}", "line 3: entry 2 is empty"),
    ],
)
def test_refusals_name_the_line_and_the_cause(text, message):
    with pytest.raises(te.ModelError, match=f"^{message}"):
        te.parse_matrix(text)


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_what_scipy_writes(symmetry):
    lower = np.tril(np.arange(16).reshape(4, 4) % 5, -1)
    table = lower + {"general": 2, "symmetric": 1, "skew-symmetric": -1}[symmetry] * lower.T
    S = sparse.coo_matrix(table)
    for given, expected in (table, te.Matrix(table)), (S, te.Matrix.from_entries(S)):
        scipy.io.mmwrite(file := io.BytesIO(), given, symmetry=symmetry)
        assert te.parse_matrix(file.getvalue().decode()) == expected


@pytest.mark.parametrize(
    "M", [te.Matrix([["-1/3", EPS], [TOP, 10**30]]), te.Matrix([[1]]), te.Matrix.epsilon(0, 2)]
)
def test_our_latex_is_read_back(M):
    assert te.parse_matrix(te.format_matrix(M, "latex")) == te.parse_matrix(M._repr_latex_()) == M


def test_a_min_plus_matrix_is_written_with_its_own_numbers(tmp_path):
    M = minplus.Matrix([["1/2", TOP], [-3, EPS]])
    assert te.format_matrix(M) == "0.5,inf\n-3,-inf\n"
    assert te.format_matrix(M, "latex") == M.to_latex()
    for name in "M.csv", "M.tex":
        te.write_matrix(M, tmp_path / name)
        assert minplus.Matrix(te.read_matrix(tmp_path / name)) == M
    with pytest.raises(te.ArgumentError, match="but A is min-plus"):
        te.write_matrix(M, tmp_path / "M.sce")
    with pytest.raises(te.ShapeError, match="2 dimensions"):
        te.format_matrix(M[0])
