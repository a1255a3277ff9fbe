//! Each node's exposure to a target that is never infected. It takes a visit to every event, so a plan stores it.

use netrate_core::{Cascades, Kernel, NodeId, Occurrences, Result};
use rayon::prelude::*;

use crate::simd::{InstructionSet, WIDTH};

/// What a [`Problem`](crate::Problem) with `kernels` looks for in [`Cascades::stored`], with the name of each array.
pub fn arrays_to_store(cascades: &Cascades, kernels: &[Kernel]) -> Result<Vec<(String, Vec<f64>)>> {
    let (simd, occurrences) = (InstructionSet::chosen()?, Occurrences::new(cascades));
    let ends: Vec<f64> = cascades.iter().map(|cascade| cascade.end).collect();
    let named =
        |&kernel: &Kernel| (name(kernel), full_exposures(cascades, &occurrences, &ends, kernel, simd));
    Ok(kernels.iter().map(named).collect())
}

/// By node `j`, `Σ_c s(end_c − t_j)`.
pub(crate) fn full_exposures(
    cascades: &Cascades,
    occurrences: &Occurrences,
    ends: &[f64],
    kernel: Kernel,
    simd: InstructionSet,
) -> Vec<f64> {
    if let Some(stored) = cascades.stored::<f64>(&name(kernel)) {
        return stored.to_vec();
    }
    let of_node = |windows: &mut Vec<f64>, node: usize| {
        let infections = occurrences.of(NodeId(node as u32));
        windows.clear();
        windows.extend(infections.cascades.iter().zip(infections.times).map(|(&c, t)| ends[c as usize] - t));
        windows.resize(windows.len().next_multiple_of(WIDTH), 0.0);
        simd.hazards(kernel, windows)
    };
    (0..cascades.names().len()).into_par_iter().map_init(Vec::new, of_node).collect()
}

fn name(kernel: Kernel) -> String {
    format!("full exposures of {kernel:?}")
}
