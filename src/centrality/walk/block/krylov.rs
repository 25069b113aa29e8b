//! Krylov methods for (I − α·Mᵀ)·x = r in doubles. Near the limit of alpha they take about the
//! square root of the steps that the series does. Each stops once the residual's length is `goal`.

use super::matrix::Matrix;
use crate::centrality::walk::arithmetic::simd::LANES;
use crate::error::Result;
use crate::progress::Progress;

/// The most vectors that either method holds at once.
pub(super) const VECTORS: usize = 8;

/// BiCGSTAB gives up after this many steps without a smaller residual.
const MAX_STALLED_STEPS: usize = 300;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a, a_rest) = a.as_chunks::<LANES>();
    let (b, b_rest) = b.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

pub(super) fn add_scaled(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

/// For a symmetric matrix. `None` if the series turns out to diverge.
pub(super) fn conjugate_gradients(
    matrix: &Matrix,
    alpha: f64,
    mut residual: Vec<f64>,
    goal: f64,
    progress: &Progress,
) -> Result<Option<Vec<f64>>> {
    let mut solution = vec![0.0; matrix.len()];
    let mut image = vec![0.0; matrix.len()];
    let mut direction = residual.clone();
    let mut squared_norm = dot(&residual, &residual);
    for _ in 0..10 * matrix.len() {
        matrix
            .multiply(&direction, progress, |node, inflow| image[node] = direction[node] - alpha * inflow)?;
        let step = squared_norm / dot(&direction, &image);
        if !(step > 0.0 && step.is_finite()) {
            return Ok(None);
        }
        add_scaled(&mut solution, step, &direction);
        add_scaled(&mut residual, -step, &image);
        let before = std::mem::replace(&mut squared_norm, dot(&residual, &residual));
        if squared_norm <= goal * goal {
            break;
        }
        let beta = squared_norm / before;
        direction
            .iter_mut()
            .zip(&residual)
            .for_each(|(direction, residual)| *direction = residual + beta * *direction);
    }
    Ok(Some(solution))
}

/// For any matrix, preconditioned by one Gauss–Seidel sweep, which follows a long cycle to its end.
/// `None` if it breaks down before it has gained anything.
pub(super) fn bicgstab(
    matrix: &Matrix,
    alpha: f64,
    mut residual: Vec<f64>,
    goal: f64,
    progress: &Progress,
) -> Result<Option<Vec<f64>>> {
    let zeros = || vec![0.0; matrix.len()];
    // Sets `swept` to the preconditioned `vector`, and `image` to the system's product with that.
    let apply = |vector: &[f64], swept: &mut [f64], image: &mut [f64]| {
        swept.fill(0.0);
        for node in 0..matrix.len() {
            progress.check()?;
            swept[node] = vector[node] + alpha * matrix.inflow(node, swept);
        }
        matrix.multiply(swept, progress, |node, inflow| image[node] = swept[node] - alpha * inflow)
    };
    let mut random = fastrand::Rng::with_seed(0);
    let shadow: Vec<f64> = residual.iter().map(|_| random.f64()).collect();
    let mut solution = zeros();
    let mut swept = zeros();
    let mut image = zeros();
    let mut second_image = zeros();
    let mut direction = residual.clone();
    let first = dot(&residual, &residual);
    let mut best = None;
    let mut smallest = first / 4.0;
    let mut stalled_steps = 0;
    let mut rho = dot(&shadow, &residual);
    while stalled_steps < MAX_STALLED_STEPS && (best.is_none() || smallest > goal * goal) && rho.is_normal() {
        apply(&direction, &mut swept, &mut image)?;
        let step = rho / dot(&shadow, &image);
        add_scaled(&mut solution, step, &swept);
        add_scaled(&mut residual, -step, &image);

        apply(&residual, &mut swept, &mut second_image)?;
        let omega = dot(&second_image, &residual) / dot(&second_image, &second_image).max(f64::MIN_POSITIVE);
        add_scaled(&mut solution, omega, &swept);
        add_scaled(&mut residual, -omega, &second_image);

        let squared_norm = dot(&residual, &residual);
        stalled_steps += 1;
        if squared_norm < smallest && solution.iter().all(|entry| entry.is_finite()) {
            best.get_or_insert_with(Vec::new).clone_from(&solution);
            smallest = squared_norm;
            stalled_steps = 0;
        }
        let before = std::mem::replace(&mut rho, dot(&shadow, &residual));
        let beta = rho / before * step / omega;
        for ((direction, residual), image) in direction.iter_mut().zip(&residual).zip(&image) {
            *direction = residual + beta * (*direction - omega * image);
        }
    }
    Ok(best)
}
