//! The columns of the working set, each divided by its exposure.

use foldhash::HashMap;

use crate::column::Column;
use crate::simd::{InstructionSet, WIDTH};
use crate::sparse;

/// A dense copy is kept while it has at most this many cells per entry, beyond [`SPARE_CELLS`].
const CELLS_PER_ENTRY: usize = 4;
const SPARE_CELLS: usize = 2048;
/// A dense matrix goes with a dense Hessian, which must stay small.
const MAX_DENSE_COLUMNS: usize = 512;

/// Sparse columns, with a dense copy for the vector loops while they are few and full enough.
///
/// Vectors over the rows are padded to [`height`](Self::height), and the columns are zero there.
#[derive(Debug)]
pub(crate) struct Matrix {
    pub(crate) simd: InstructionSet,
    height: usize,
    /// Column `j` has the entries `starts[j]..starts[j + 1]`.
    starts: Vec<usize>,
    rows: Vec<u32>,
    values: Vec<f64>,
    dense: Vec<f64>,
    is_dense: bool,
    /// A column for each digest, to find twins.
    digests: HashMap<(usize, u32, u32, u64), usize>,
}

impl Matrix {
    pub(crate) fn new(simd: InstructionSet) -> Self {
        let (rows, values, dense, digests) = Default::default();
        Self { simd, height: 0, starts: vec![0], rows, values, dense, is_dense: true, digests }
    }

    /// Starts again with no column, on `rows` rows.
    pub(crate) fn reset(&mut self, rows: usize) {
        (self.height, self.is_dense) = (rows.next_multiple_of(WIDTH), true);
        self.starts.truncate(1);
        self.rows.clear();
        self.values.clear();
        self.dense.clear();
        self.digests.clear();
        self.digests.shrink_to(MAX_DENSE_COLUMNS);
    }

    pub(crate) fn height(&self) -> usize {
        self.height
    }

    pub(crate) fn width(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn is_dense(&self) -> bool {
        self.is_dense
    }

    /// Appends `column`, which has an entry, unless an equal one is here already: the first twin takes all.
    pub(crate) fn push(&mut self, column: &Column) -> bool {
        let (start, width, scale) = (self.rows.len(), self.width(), 1.0 / column.exposure);
        let scaled = column.hazards.iter().map(|hazard| hazard * scale);
        let (count, first) = (column.rows.len(), column.hazards[0] * scale);
        let digest = (count, column.rows[0], column.rows[count - 1], first.to_bits());
        if let Some(&other) = self.digests.get(&digest) {
            let (rows, values) = self.entries(other);
            if rows == column.rows && scaled.clone().eq(values.iter().copied()) {
                return false;
            }
        }
        self.digests.insert(digest, width);
        self.rows.extend_from_slice(&column.rows);
        self.values.extend(scaled);
        self.starts.push(self.rows.len());

        let cells = (width + 1) * self.height;
        self.is_dense &=
            width < MAX_DENSE_COLUMNS && cells <= CELLS_PER_ENTRY * self.rows.len() + SPARE_CELLS;
        if self.is_dense {
            self.dense.resize(cells, 0.0);
            let dense = &mut self.dense[cells - self.height..];
            for (&row, &value) in self.rows[start..].iter().zip(&self.values[start..]) {
                dense[row as usize] = value;
            }
        }
        true
    }

    /// The rows of the entries of column `j`, and their values.
    pub(crate) fn entries(&self, j: usize) -> (&[u32], &[f64]) {
        let range = self.starts[j]..self.starts[j + 1];
        (&self.rows[range.clone()], &self.values[range])
    }

    /// Column `j` with its zeros, if the matrix [is dense](Self::is_dense).
    pub(crate) fn dense(&self, j: usize) -> &[f64] {
        &self.dense[j * self.height..][..self.height]
    }

    /// `Σ_c a_cj vector_c`.
    pub(crate) fn dot(&self, j: usize, vector: &[f64]) -> f64 {
        if self.is_dense {
            return self.simd.dot(self.dense(j), vector);
        }
        let (rows, values) = self.entries(j);
        sparse::dot(rows, values, vector)
    }

    /// `Σ_c a_cj / vector_c`, and the sum of the squares of those terms.
    pub(crate) fn quotient_moments(&self, j: usize, vector: &[f64]) -> (f64, f64) {
        if self.is_dense {
            return self.simd.quotient_moments(self.dense(j), vector);
        }
        let (rows, values) = self.entries(j);
        let quotients = rows.iter().zip(values).map(|(&row, value)| value / vector[row as usize]);
        quotients.fold((0.0, 0.0), |(sum, squares), quotient| (sum + quotient, squares + quotient * quotient))
    }

    /// `vector_c += factor · a_cj`.
    pub(crate) fn add_to(&self, j: usize, factor: f64, vector: &mut [f64]) {
        if self.is_dense {
            return self.simd.add_scaled(self.dense(j), factor, vector);
        }
        let (rows, values) = self.entries(j);
        sparse::add_scaled(rows, values, factor, vector);
    }
}
