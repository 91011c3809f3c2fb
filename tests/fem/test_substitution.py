"""Substitution in dense panels, against dense solves."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.linalg import splu
from support import CASES

import softsettle as ss
from softsettle.fem import construction, linear, substructures
from softsettle.fem.model import Model
from softsettle.fem.substitution import blocks_of
from softsettle.mesh.build import build_mesh


def factorised(seed, size, density, widest):
    """A matrix with a symmetric pattern, some of whose places hold zero, cut into blocks at random."""
    random = np.random.default_rng(seed)
    pattern = random.random((size, size)) < density
    matrix = sparse.csc_array(1.0 * (pattern | pattern.T | np.eye(size, dtype=bool)))
    matrix.data = random.uniform(-1, 1, matrix.nnz) * (random.random(matrix.nnz) < 0.8)
    matrix.setdiag(1 + abs(matrix).sum(axis=0))
    groups = np.repeat(np.arange(size), random.integers(1, widest + 1, size))[:size]
    blocks = blocks_of(groups, matrix.indptr, matrix.indices)
    return matrix.toarray(), substructures.factorised(matrix, blocks)


@given(st.integers(0, 10**6), st.integers(1, 70), st.floats(0, 0.3), st.integers(1, 25))
def test_any_pattern_and_any_blocks_give_the_dense_solution(seed, size, density, widest):
    matrix, panels = factorised(seed, size, density, widest)
    right = np.cos(np.arange(size))
    assert panels.solve(right) == pytest.approx(np.linalg.solve(matrix, right), abs=1e-6)


@given(st.integers(0, 10**6), st.integers(1, 70), st.floats(0, 0.1), st.integers(1, 5), st.integers(0, 999))
def test_substructures_of_any_size_give_the_dense_solution(seed, size, density, widest, branch):
    with patch.multiple(substructures, LARGEST_WHOLE=0, LARGEST_BRANCH=branch):
        matrix, panels = factorised(seed, size, density, widest)
    right = np.cos(np.arange(size))
    assert panels.solve(right) == pytest.approx(np.linalg.solve(matrix, right), abs=1e-6)


@pytest.mark.parametrize("rows", [[[0.0, 1.0], [1.0, 0.0]], [[1.0, 1.0], [1.0, 1.0]]])
def test_a_pivot_of_zero_is_refused(rows):
    pattern = sparse.csc_array(np.ones((2, 2)))
    blocks = blocks_of(np.arange(2), pattern.indptr, pattern.indices)
    with pytest.raises(np.linalg.LinAlgError):
        substructures.factorised(sparse.csc_array(rows), blocks)


def test_a_matrix_that_signs_make_symmetric_needs_only_its_lower_factor():
    random, size = np.random.default_rng(0), 40
    half, is_pressure = (
        random.random((size, size)) * (random.random((size, size)) < 0.1),
        random.random(size) < 0.3,
    )
    dense = np.where(is_pressure, -1, 1)[:, None] * (half + half.T) + 9 * np.eye(size)
    matrix, ones = sparse.csc_array(dense), np.ones(size)
    signs = linear._signs_of_symmetry(matrix, is_pressure, ones)
    blocks = blocks_of(np.arange(size) // 3, matrix.indptr, matrix.indices)
    panels = substructures.factorised(matrix, blocks, signs)
    assert signs is not None and dense @ panels.solve(ones) == pytest.approx(1, abs=1e-6)
    assert substructures.factorised(matrix, blocks).nbytes == 2 * panels.nbytes == 8 * blocks.first_value[-1]
    dense[3, 7] += 1e-6
    assert linear._signs_of_symmetry(sparse.csc_array(dense), is_pressure, ones) is None


def test_a_residual_that_is_not_a_number_leaves_nothing_behind():
    matrix, panels = factorised(1, 23, 0.1, 7)
    assert np.isnan(panels.solve(np.full(23, np.nan))).all()
    assert matrix @ panels.solve(np.ones(23)) == pytest.approx(1, abs=1e-5)


def test_factors_in_substructures_give_the_same_history(monkeypatch):
    case = ss.load_case(CASES / "strip.toml")
    steps = tuple(np.unique(ss.run(case).history["day"])[1:])  # rounding could move a step that is chosen
    case = case.replace(time=case.time.replace(steps=steps))
    whole = ss.run(case).history
    monkeypatch.setattr(substructures, "LARGEST_WHOLE", 0)
    monkeypatch.setattr(substructures, "LARGEST_BRANCH", 20_000)
    for name, values in ss.run(case).history.items():
        assert values == pytest.approx(whole[name], rel=1e-4, abs=1e-3 * np.abs(values).max())


def test_the_factors_of_a_piled_job_are_as_sparse_as_by_minimum_degree():
    case = ss.load_case(CASES / "warehouse_on_clay.toml")
    model = Model(case, build_mesh(case))
    equations = model.stage(construction.build(model, model.at_rest)).equations
    values = np.full(len(equations.rows), -1.0)
    values[equations.diagonal] = 1e3
    matrix = sparse.csc_array((values, equations.rows, equations.starts))
    ours, theirs = (
        splu(matrix, order, options={"SymmetricMode": True}) for order in ("NATURAL", "MMD_AT_PLUS_A")
    )
    assert ours.L.nnz < 1.05 * theirs.L.nnz
