//! Krylov methods for (I − α·Mᵀ)·x = r in doubles. Near the limit of alpha they take about the
//! square root of the steps that the series does. Each stops once the residual's length is `goal`.

use super::matrix::Matrix;
use crate::centrality::walk::simd::LANES;
use crate::error::Result;
use crate::progress::Progress;

/// BiCGSTAB gives up after this many steps without a smaller residual.
const PATIENCE: usize = 300;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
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
    let (mut solution, mut image) = (vec![0.0; matrix.len()], vec![0.0; matrix.len()]);
    let mut direction = residual.clone();
    let mut size = dot(&residual, &residual);
    for _ in 0..10 * matrix.len() {
        matrix
            .multiply(&direction, progress, |node, inflow| image[node] = direction[node] - alpha * inflow)?;
        let step = size / dot(&direction, &image);
        if !(step > 0.0 && step.is_finite()) {
            return Ok(None);
        }
        add_scaled(&mut solution, step, &direction);
        add_scaled(&mut residual, -step, &image);
        let before = std::mem::replace(&mut size, dot(&residual, &residual));
        if size <= goal * goal {
            break;
        }
        let turn = size / before;
        direction
            .iter_mut()
            .zip(&residual)
            .for_each(|(direction, residual)| *direction = residual + turn * *direction);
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
    let (mut solution, mut swept, mut image, mut second_image) = (zeros(), zeros(), zeros(), zeros());
    let mut direction = residual.clone();
    let first = dot(&residual, &residual);
    let (mut best, mut smallest, mut waited) = (None, first / 4.0, 0);
    let mut overlap = dot(&shadow, &residual);
    while waited < PATIENCE && (best.is_none() || smallest > goal * goal) && overlap.is_normal() {
        apply(&direction, &mut swept, &mut image)?;
        let step = overlap / dot(&shadow, &image);
        add_scaled(&mut solution, step, &swept);
        add_scaled(&mut residual, -step, &image);

        apply(&residual, &mut swept, &mut second_image)?;
        let smoothing =
            dot(&second_image, &residual) / dot(&second_image, &second_image).max(f64::MIN_POSITIVE);
        add_scaled(&mut solution, smoothing, &swept);
        add_scaled(&mut residual, -smoothing, &second_image);

        let size = dot(&residual, &residual);
        waited += 1;
        if size < smallest && solution.iter().all(|entry| entry.is_finite()) {
            best.get_or_insert_with(Vec::new).clone_from(&solution);
            (smallest, waited) = (size, 0);
        }
        let before = std::mem::replace(&mut overlap, dot(&shadow, &residual));
        let turn = overlap / before * step / smoothing;
        for ((direction, residual), image) in direction.iter_mut().zip(&residual).zip(&image) {
            *direction = residual + turn * (*direction - smoothing * image);
        }
    }
    Ok(best)
}
