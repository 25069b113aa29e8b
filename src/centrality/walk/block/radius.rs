//! The spectral radius of a strongly connected component.
//!
//! A plain power iteration does not converge on a periodic component, and is very slow on a long one. A
//! symmetric matrix gets the Lanczos method. Any other gets a bisection, with two proofs that λ is above the
//! radius: Gauss–Seidel sweeps of x ← Mᵀ·x / λ shrink, or x = 1 + Mᵀ·x / λ is positive.

use super::krylov::{add_scaled, bicgstab, dot};
use super::matrix::Matrix;
use crate::centrality::walk::arithmetic::number::Number;
use crate::error::Result;
use crate::graph::Score;
use crate::progress::Progress;

/// The relative error of the radius of a large component, and of one with few arcs.
const COARSE: f64 = 1e-4;
const FINE: f64 = 1e-10;
const FEW_ARCS: usize = 1000;

/// After this many steps from a positive vector, Lanczos is within [`COARSE`] at any size.
const LANCZOS_STEPS: usize = 600;
/// While the estimate is too close to the threshold to decide, Lanczos goes on for up to this many steps,
/// and this many arcs in all.
const MAX_LANCZOS_STEPS: usize = 20_000;
const MAX_LANCZOS_ARCS: usize = 200_000_000;

/// Sweeps for a test of growth before it tries a solve, and after a solve has failed.
const FIRST_SWEEPS: usize = 12;
const LAST_SWEEPS: usize = 500;

/// The radius, if it is `threshold` or more. `threshold` itself, if the two are too near to tell apart.
pub(super) fn at_least(matrix: &Matrix, threshold: f64, progress: &Progress) -> Result<Option<f64>> {
    // The radius lies between the least and the largest row sum.
    let row_sums = || (0..matrix.len()).map(|node| matrix.row_sum(node));
    let low = row_sums().fold(f64::INFINITY, f64::min);
    let high = row_sums().fold(0.0, f64::max);
    let radius = if high < threshold || low == high {
        high
    } else if matrix.is_symmetric(progress)? {
        symmetric_radius(matrix, threshold, high, progress)?
    } else {
        return bisect(matrix, threshold, [low, high], progress);
    };
    Ok((radius >= threshold).then_some(radius))
}

/// Weights are scaled to at most 1 first, which puts the radius between 1 and the largest degree.
fn symmetric_radius(matrix: &Matrix, threshold: f64, ceiling: f64, progress: &Progress) -> Result<f64> {
    let Some(weights) = &matrix.weights else { return lanczos(matrix, threshold, ceiling, progress) };
    let largest = weights.iter().copied().fold(0.0, f64::max);
    let scaled = matrix.reweighted(|_, _, weight| weight / largest);
    let ceiling = (0..scaled.len()).map(|node| scaled.row_sum(node)).fold(0.0, f64::max);
    let radius = lanczos(&scaled, threshold / largest, ceiling, progress)?;
    Ok(if radius == threshold / largest { threshold } else { radius * largest })
}

/// An estimate from below. `ceiling` is known to be above the radius.
fn lanczos(matrix: &Matrix, threshold: f64, ceiling: f64, progress: &Progress) -> Result<f64> {
    let mut vector = vec![(matrix.len() as f64).sqrt().recip(); matrix.len()];
    let mut other = vec![0.0; matrix.len()];
    // The tridiagonal matrix: each diagonal entry, and the coupling to the one before.
    let mut rows = Vec::new();
    let mut coupling = 0.0;
    let mut estimate = 0.0;
    let mut next_look = 8;
    loop {
        matrix.multiply(&vector, progress, |node, inflow| other[node] = inflow - coupling * other[node])?;
        let diagonal = dot(&vector, &other);
        add_scaled(&mut other, -diagonal, &vector);
        rows.push((diagonal, coupling));
        coupling = dot(&other, &other).sqrt();
        let exhausted = coupling <= 1e-12 * rows[0].0;
        if exhausted || rows.len() >= next_look {
            let before = std::mem::replace(&mut estimate, largest_eigenvalue(&rows, ceiling));
            if exhausted || estimate - before <= 1e-14 * estimate {
                return Ok(estimate);
            }
            let upper = estimate * (1.0 + COARSE);
            if rows.len() >= LANCZOS_STEPS || (ceiling <= upper && matrix.senders.len() > FEW_ARCS) {
                if !(estimate..upper).contains(&threshold) {
                    return Ok(estimate);
                }
                if rows.len() >= MAX_LANCZOS_STEPS.min(MAX_LANCZOS_ARCS / matrix.senders.len()) {
                    return Ok(threshold);
                }
            }
            next_look += 8.max(next_look / 8);
        }
        other.iter_mut().for_each(|entry| *entry /= coupling);
        std::mem::swap(&mut vector, &mut other);
    }
}

/// λ is above every eigenvalue of a symmetric matrix T when λ·I − T has only positive pivots.
fn largest_eigenvalue(rows: &[(f64, f64)], ceiling: f64) -> f64 {
    let mut low = 0.0;
    let mut high = ceiling;
    while high - low > 1e-15 * high {
        let middle = f64::midpoint(low, high);
        let next = |pivot: f64, &(diagonal, coupling): &(f64, f64)| {
            Some(middle - diagonal - coupling * coupling / pivot).filter(|&pivot| pivot > 0.0)
        };
        *(if rows.iter().try_fold(1.0, next).is_some() { &mut high } else { &mut low }) = middle;
    }
    high
}

fn bisect(
    matrix: &Matrix,
    threshold: f64,
    [low, mut high]: [f64; 2],
    progress: &Progress,
) -> Result<Option<f64>> {
    let mut test = GrowthTest::new(matrix);
    if low < threshold && !test.grows(threshold, progress)? {
        return Ok(None);
    }
    if high.is_infinite() && test.grows(f64::MAX, progress)? {
        return Ok(Some(high));
    }
    high = high.min(f64::MAX);
    let mut low = low.max(threshold);
    let precision = if matrix.senders.len() > FEW_ARCS { COARSE } else { FINE };
    while high > low * (1.0 + precision) {
        let middle = low.sqrt() * high.sqrt();
        *(if test.grows(middle, progress)? { &mut low } else { &mut high }) = middle;
    }
    Ok(Some(high))
}

/// Whether the vector grows from sweep to sweep: proved, or only the trend of the last sweep.
enum Growth {
    Proved(bool),
    Trend(bool),
}

/// A positive vector that Gauss–Seidel sweeps bring ever closer to their dominant eigenvector.
struct GrowthTest<'a> {
    matrix: &'a Matrix,
    values: Vec<Score>,
    /// The nodes whose value a sweep uses before it renews it, with that value.
    carried: Vec<(u32, Score)>,
}

impl<'a> GrowthTest<'a> {
    fn new(matrix: &'a Matrix) -> Self {
        let mut is_carried = vec![false; matrix.len()];
        for node in 0..matrix.len() {
            matrix.row(node).iter().for_each(|&sender| is_carried[sender as usize] |= sender as usize > node);
        }
        let carried =
            (0..).zip(is_carried).filter_map(|(node, is)| is.then_some((node, Score::ONE))).collect();
        Self { matrix, values: vec![Score::ONE; matrix.len()], carried }
    }

    /// Whether the radius is `lambda` or more.
    fn grows(&mut self, lambda: f64, progress: &Progress) -> Result<bool> {
        if let Growth::Proved(grows) = self.sweep(lambda, FIRST_SWEEPS, progress)? {
            return Ok(grows);
        }
        if let Some(grows) = self.solve(lambda, progress)? {
            return Ok(grows);
        }
        let (Growth::Proved(grows) | Growth::Trend(grows)) = self.sweep(lambda, LAST_SWEEPS, progress)?;
        Ok(grows)
    }

    /// An x with x > Mᵀ·x / λ is positive exactly when λ is above the radius.
    fn solve(&self, lambda: f64, progress: &Progress) -> Result<Option<bool>> {
        let ones = vec![1.0; self.matrix.len()];
        // Balancing keeps the radius, and brings weights of any range within that of a double.
        let balanced =
            self.matrix.weights.as_ref().map(|_| self.matrix.balanced(lambda.recip(), &self.values));
        let (matrix, lambda) = balanced.as_ref().map_or((self.matrix, lambda), |balanced| (balanced, 1.0));
        let Some(x) = bicgstab(matrix, lambda.recip(), ones, 0.9, progress)? else { return Ok(None) };
        let mut holds = true;
        matrix.multiply(&x, progress, |node, inflow| holds &= x[node] > inflow / lambda)?;
        Ok(holds.then(|| x.iter().any(|&entry| entry <= 0.0)))
    }

    /// The radius is `lambda` or more if no carried value shrinks in a sweep, and less if all do.
    fn sweep(&mut self, lambda: f64, sweeps: usize, progress: &Progress) -> Result<Growth> {
        let factor = Score::of(lambda.recip());
        let mut trend = false;
        for _ in 0..sweeps {
            for node in 0..self.matrix.len() {
                progress.check()?;
                self.values[node] = factor.times(self.matrix.inflow(node, &self.values));
            }
            let mut shrinking = 0;
            let mut total_before = Score::ZERO;
            let mut total = Score::ZERO;
            for (node, before) in &mut self.carried {
                let value = &mut self.values[*node as usize];
                shrinking += usize::from(before.exceeds(*value));
                total_before = total_before.plus(*before);
                total = total.plus(*value);
                // Going only half of the way damps the oscillation of a periodic component.
                *value = geometric_mean(*before, *value);
                *before = *value;
            }
            if shrinking == 0 || shrinking == self.carried.len() {
                return Ok(Growth::Proved(shrinking == 0));
            }
            trend = !total_before.exceeds(total);
        }
        Ok(Growth::Trend(trend))
    }
}

fn geometric_mean(a: Score, b: Score) -> Score {
    let (mantissa, exponent) = a.times(b).split();
    let odd = (exponent as i64 & 1) as f64;
    Score::join((mantissa * (1.0 + odd)).sqrt(), (exponent - odd) / 2.0)
}
