//! Solves x = b + α·Mᵀ·x on one strongly connected component, accurately in every entry.
//!
//! A small one is solved by elimination, and a large one by iterative refinement: the entries that have not
//! converged give a residual, [`krylov`] solves for it in doubles, and the result corrects x. Converged
//! entries are left out of the residual, so the entries may differ by any number of orders of magnitude.
//! Weights may do so too, so with weights each correction is solved for in units of the entries so far.

use super::divergence::shown;
use super::krylov;
use super::matrix::Matrix;
use crate::centrality::walk::arithmetic::number::{CountResult, Number};
use crate::error::Error;
use crate::graph::arrays::bytes_of;
use crate::progress::Progress;

/// The most nodes for elimination.
const SMALL: usize = 48;

/// An entry has converged when its equation holds to this relative error: a few roundings.
const TOLERANCE: f64 = 4e-15;

/// Gauss–Seidel sweeps before the first correction, and in place of one that fails.
const FIRST_SWEEPS: usize = 8;
const FALLBACK_SWEEPS: usize = 200;

/// The most by which one correction shrinks the residual.
const REDUCTION: f64 = 1e-13;

/// With weights, sweeps go on until none would multiply an entry by more than this.
const MAX_GROWTH: f64 = 1e3;

const MAX_CORRECTIONS: usize = 2000;

/// The most bytes that [`solve`] takes: a copy of b, and the vectors of a Krylov method.
pub(super) fn memory<N>(nodes: u64) -> u64 {
    bytes_of::<N>(nodes) + bytes_of::<[f64; krylov::VECTORS]>(nodes)
}

/// Turns `values` from b into x.
pub(super) fn solve<N: Number>(
    matrix: &Matrix,
    alpha: f64,
    values: &mut [N],
    progress: &Progress,
) -> CountResult<()> {
    match matrix.len() {
        1 => Ok(()),
        2..=SMALL => eliminate(matrix, alpha, values),
        _ if matrix.weights.is_some() => refine_balanced(matrix, alpha, values, progress),
        _ => refine(matrix, alpha, values, progress),
    }
}

/// Gaussian elimination in a form that subtracts only to get the pivots, so that nothing else cancels.
fn eliminate<N: Number>(matrix: &Matrix, alpha: f64, values: &mut [N]) -> CountResult<()> {
    let size = matrix.len();
    let mut weights = vec![N::ZERO; size * size];
    for (node, row) in weights.chunks_mut(size).enumerate() {
        matrix.entries(node).for_each(|(sender, weight)| row[sender] = row[sender].plus(N::of(weight)));
        row.iter_mut().for_each(|weight| *weight = weight.times(N::of(alpha)));
    }
    for pivot in 0..size {
        let (row, below) = weights[pivot * size..].split_at_mut(size);
        let pivot_value = 1.0 - row[pivot].in_range()?.over(N::ONE);
        if pivot_value <= 0.0 {
            return Err(near_divergence(alpha, size).into());
        }
        let inverse_pivot = N::of(pivot_value.recip());
        row[pivot + 1..].iter_mut().for_each(|weight| *weight = weight.times(inverse_pivot));
        values[pivot] = values[pivot].times(inverse_pivot);
        for (other, node) in
            below.chunks_mut(size).zip(pivot + 1..).filter(|(other, _)| other[pivot] != N::ZERO)
        {
            let through = other[pivot];
            for (weight, &onward) in other.iter_mut().zip(&*row).skip(pivot + 1) {
                *weight = weight.plus(through.times(onward));
            }
            values[node] = values[node].plus(through.times(values[pivot]));
        }
    }
    for (node, row) in weights.chunks(size).enumerate().rev() {
        values[node] =
            (node + 1..size).fold(values[node], |sum, later| sum.plus(row[later].times(values[later])));
    }
    Ok(())
}

fn refine<N: Number>(matrix: &Matrix, alpha: f64, values: &mut [N], progress: &Progress) -> CountResult<()> {
    let system = System { matrix, alpha: N::of(alpha), given: values.to_vec(), progress };
    let symmetric = matrix.is_symmetric(progress)?;
    system.relax(values, FIRST_SWEEPS)?;
    for _ in 0..MAX_CORRECTIONS {
        let Some((residual, unit)) = system.residual(values)? else { return Ok(()) };
        // There is no use in going far below the tolerance of the smallest entry.
        let smallest = values.iter().map(|value| value.over(unit)).fold(f64::INFINITY, f64::min);
        let goal = (krylov::dot(&residual, &residual).sqrt() * REDUCTION).max(smallest * TOLERANCE / 4.0);
        if symmetric {
            let correction = krylov::conjugate_gradients(matrix, alpha, residual, goal, progress)?;
            system.correct(values, &correction.ok_or_else(|| near_divergence(alpha, matrix.len()))?, unit);
        } else if let Some(correction) = krylov::bicgstab(matrix, alpha, residual, goal, progress)? {
            system.correct(values, &correction, unit);
        } else {
            system.relax(values, FALLBACK_SWEEPS)?;
        }
    }
    Err(near_divergence(alpha, matrix.len()).into())
}

fn refine_balanced<N: Number>(
    matrix: &Matrix,
    alpha: f64,
    values: &mut [N],
    progress: &Progress,
) -> CountResult<()> {
    let system = System { matrix, alpha: N::of(alpha), given: values.to_vec(), progress };
    for _ in 0..MAX_CORRECTIONS {
        system.relax(values, FIRST_SWEEPS)?;
        let residual = system.relative_residual(values)?;
        let largest = residual.iter().fold(0.0, |largest, error| error.abs().max(largest));
        if largest <= TOLERANCE {
            return Ok(());
        } else if largest > MAX_GROWTH {
            continue;
        }
        let goal = (krylov::dot(&residual, &residual).sqrt() * REDUCTION).max(TOLERANCE / 4.0);
        match krylov::bicgstab(&matrix.balanced(alpha, values), 1.0, residual, goal, progress)? {
            Some(changes) => {
                let corrected =
                    |value: N, change: f64| value.times(N::of((1.0 + change).max(MAX_GROWTH.recip())));
                values.iter_mut().zip(changes).for_each(|(value, change)| *value = corrected(*value, change));
            }
            None => system.relax(values, FALLBACK_SWEEPS)?,
        }
    }
    Err(near_divergence(alpha, matrix.len()).into())
}

fn near_divergence(alpha: f64, nodes: usize) -> Error {
    let detail = format!(
        "alpha {} is too close to diverging: the walks that circle among {nodes} nodes at one time do not \
         converge. Use a smaller alpha, a delta above 0, or max_length.",
        shown(alpha)
    );
    Error::invalid_parameter("alpha", detail).with_fix("Halve alpha", [("alpha", alpha / 2.0)])
}

struct System<'a, N> {
    matrix: &'a Matrix,
    alpha: N,
    given: Vec<N>,
    progress: &'a Progress,
}

impl<N: Number> System<'_, N> {
    /// The right-hand side of the equation of `node`, at `values`.
    #[inline]
    fn evaluate(&self, node: usize, values: &[N]) -> CountResult<N> {
        self.progress.check()?;
        self.given[node].plus(self.alpha.times(self.matrix.inflow(node, values))).in_range()
    }

    /// Gauss–Seidel: it converges from any start, but slowly near the limit of alpha.
    fn relax(&self, values: &mut [N], sweeps: usize) -> CountResult<()> {
        for _ in 0..sweeps {
            for node in 0..values.len() {
                values[node] = self.evaluate(node, values)?;
            }
        }
        Ok(())
    }

    /// The residual of the entries that have not converged, in units of its largest entry. `None` if all
    /// have.
    fn residual(&self, values: &[N]) -> CountResult<Option<(Vec<f64>, N)>> {
        let mut unit = N::ZERO;
        let mut has_error = false;
        let mut errors = Vec::with_capacity(values.len());
        for (node, &value) in values.iter().enumerate() {
            let rhs = self.evaluate(node, values)?;
            let error = rhs.minus(value).plus(value.minus(rhs));
            let beyond = |share| error.exceeds(value.times(N::of(share)));
            has_error |= beyond(TOLERANCE);
            // An entry that is barely within the tolerance is corrected too, or the next correction would
            // push it out.
            let error = if beyond(TOLERANCE / 4.0) { error } else { N::ZERO };
            unit = unit.larger(error);
            errors.push((error, if rhs.exceeds(value) { 1.0 } else { -1.0 }));
        }
        let scaled = || errors.iter().map(|(error, sign)| sign * error.over(unit)).collect();
        Ok(has_error.then(|| (scaled(), unit)))
    }

    /// The residual of each entry as a share of that entry: infinite for a 0 that should be more.
    fn relative_residual(&self, values: &[N]) -> CountResult<Vec<f64>> {
        let of_node = |(node, &value): (usize, &N)| {
            Ok(match self.evaluate(node, values)? {
                rhs if rhs == value => 0.0,
                _ if value == N::ZERO => f64::INFINITY,
                rhs => rhs.over(value) - 1.0,
            })
        };
        values.iter().enumerate().map(of_node).collect()
    }

    fn correct(&self, values: &mut [N], correction: &[f64], unit: N) {
        for ((value, &change), &least) in values.iter_mut().zip(correction).zip(&self.given) {
            let size = unit.times(N::of(change.abs()));
            *value = if change >= 0.0 { value.plus(size) } else { value.minus(size).larger(least) };
        }
    }
}
