//! Loops over the entries of a sparse column. They take four at a time, because each addition would wait for the last.

/// `Σ values_k · vector[rows_k]`.
#[inline(always)]
pub(crate) fn dot(rows: &[u32], values: &[f64], vector: &[f64]) -> f64 {
    let ((row_runs, last_rows), (value_runs, last_values)) = (rows.as_chunks::<4>(), values.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (rows, values) in row_runs.iter().zip(value_runs) {
        (0..4).for_each(|lane| sums[lane] += values[lane] * vector[rows[lane] as usize]);
    }
    let sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    last_rows.iter().zip(last_values).fold(sum, |sum, (&row, value)| sum + value * vector[row as usize])
}

/// `vector[rows_k] += factor · values_k`.
#[inline(always)]
pub(crate) fn add_scaled(rows: &[u32], values: &[f64], factor: f64, vector: &mut [f64]) {
    let ((row_runs, last_rows), (value_runs, last_values)) = (rows.as_chunks::<4>(), values.as_chunks::<4>());
    for (&rows, values) in row_runs.iter().zip(value_runs) {
        let terms = values.map(|value| factor * value);
        (0..4).for_each(|lane| vector[rows[lane] as usize] += terms[lane]);
    }
    last_rows.iter().zip(last_values).for_each(|(&row, value)| vector[row as usize] += factor * value);
}
