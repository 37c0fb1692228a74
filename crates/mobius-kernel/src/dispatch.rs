//! From a back end and a transform, known at run time, to the passes compiled for them.

use crate::butterfly::{General, Hadamard, Shear};
use crate::panel::Panel;
use crate::pass::Passes;
use crate::schedule::Schedule;
use crate::simd::{self, Lane, Vector};
use crate::{Backend, Transform};

/// What to do to a panel.
#[derive(Clone, Copy)]
pub struct Job {
    /// The levels to apply along each line: none, or all.
    pub(crate) along: u32,
    /// The levels to apply across the lines afterwards: none, or all.
    pub(crate) across: u32,
    pub(crate) backend: Backend,
    pub(crate) parallel: bool,
}

/// # Safety
/// The CPU must have the job's back end.
#[inline(always)]
pub(crate) unsafe fn run<T: Lane>(transform: Transform<T>, panel: Panel<'_, T>, job: Job) {
    // SAFETY: the caller's promise; a CPU with AVX-512 has AVX2.
    let vector = unsafe {
        // A narrower register serves better than one that the values cannot fill.
        match job.backend {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 if panel.bytes() >= 64 => passes::<simd::Avx512<T>>(&transform),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 | Backend::Avx2 if panel.bytes() >= 32 => {
                passes::<simd::Avx2<T>>(&transform)
            }
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Backend::Neon => passes::<simd::Neon<T>>(&transform),
            _ => passes::<T::Portable>(&transform),
        }
    };
    // SAFETY: any CPU can run scalars.
    let scalar = unsafe { passes::<simd::Portable<T, 1>>(&transform) };
    let matrix = match transform {
        Transform::Kronecker(matrix) => matrix,
        _ => Default::default(),
    };
    Schedule::new(vector, scalar, &matrix, job.parallel, &panel).run(panel, job.along, job.across);
}

/// # Safety
/// The CPU must have the instructions of `V`.
#[inline(always)]
unsafe fn passes<V: Vector>(transform: &Transform<V::Lane>) -> &'static Passes<V::Lane> {
    // SAFETY: the caller's promise.
    unsafe {
        match transform {
            Transform::Zeta => Passes::of::<V, Shear<false, false>>(),
            Transform::Mobius => Passes::of::<V, Shear<false, true>>(),
            Transform::SupersetZeta => Passes::of::<V, Shear<true, false>>(),
            Transform::SupersetMobius => Passes::of::<V, Shear<true, true>>(),
            Transform::WalshHadamard => Passes::of::<V, Hadamard<V>>(),
            Transform::Kronecker(_) => Passes::of::<V, General<V>>(),
        }
    }
}
