//! From a back end and a transform, known at run time, to the passes compiled for them.

use crate::butterfly::{General, Hadamard, Matrix, Shear};
use crate::panel::Panel;
use crate::pass::Passes;
use crate::prefetch::Prefetch;
use crate::schedule::{self, Schedule};
use crate::simd::{self, Lane, Vector};
use crate::{Backend, Transform};

/// Where the work runs. The back end is always one that this CPU has.
#[derive(Clone, Copy, Debug)]
pub struct Engine {
    backend: Backend,
    pub(crate) parallel: bool,
}

impl Engine {
    #[inline]
    pub(crate) fn best() -> Self {
        Self { backend: Backend::best(), parallel: false }
    }

    pub(crate) fn with_backend(self, backend: Backend) -> Option<Self> {
        backend.is_available().then_some(Self { backend, ..self })
    }

    /// Transforms each run of `2^levels` values.
    #[inline(always)]
    pub(crate) fn vectors<T: Lane>(self, transform: &Transform<T>, values: &mut [T], levels: u32) {
        let bytes = size_of_val(values);
        let passes = self.passes(transform, bytes);
        let is_one_pass = levels <= passes.along_levels() && values.len() & (passes.lanes - 1) == 0;
        if is_one_pass && bytes <= schedule::L1_BYTES {
            // A short vector takes less time than setting up a schedule.
            passes.along(coefficients(transform), values, levels, &mut Prefetch::default());
        } else {
            self.panel(transform, Panel::dense(values, 1 << levels), levels, 0);
        }
    }

    /// Applies `along` levels along each line, then `across` levels across the lines. Each is
    /// either none or all.
    #[inline(never)]
    pub(crate) fn panel<T: Lane>(
        self,
        transform: &Transform<T>,
        panel: Panel<'_, T>,
        along: u32,
        across: u32,
    ) {
        let schedule = Schedule {
            vector: self.passes(transform, panel.bytes()),
            // SAFETY: any CPU can run scalars.
            scalar: unsafe { passes_for::<simd::Portable<T, 1>>(transform) },
            matrix: coefficients(transform),
            parallel: self.parallel,
            total_bytes: panel.bytes(),
        };
        schedule.run(panel, along, across);
    }

    /// The passes with the widest registers that `bytes` can fill.
    #[inline(always)]
    fn passes<T: Lane>(self, transform: &Transform<T>, bytes: usize) -> &'static Passes<T> {
        // SAFETY: the CPU has the engine's back end, and with AVX-512 it has AVX2.
        unsafe {
            match (self.backend, bytes) {
                #[cfg(target_arch = "x86_64")]
                (Backend::Avx512, 64..) => passes_for::<simd::Avx512<T>>(transform),
                #[cfg(target_arch = "x86_64")]
                (Backend::Avx512 | Backend::Avx2, 32..) => passes_for::<simd::Avx2<T>>(transform),
                #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
                (Backend::Neon, _) => passes_for::<simd::Neon<T>>(transform),
                _ => passes_for::<T::Portable>(transform),
            }
        }
    }
}

/// # Safety
/// The CPU must have the instructions of `V`.
#[inline(always)]
unsafe fn passes_for<V: Vector>(transform: &Transform<V::Lane>) -> &'static Passes<V::Lane> {
    // SAFETY: the caller's promise.
    unsafe {
        match transform {
            Transform::Zeta => Passes::of::<V, Shear<V, false, false>>(),
            Transform::Mobius => Passes::of::<V, Shear<V, false, true>>(),
            Transform::SupersetZeta => Passes::of::<V, Shear<V, true, false>>(),
            Transform::SupersetMobius => Passes::of::<V, Shear<V, true, true>>(),
            Transform::WalshHadamard => Passes::of::<V, Hadamard<V>>(),
            Transform::Kronecker(_) => Passes::of::<V, General<V>>(),
        }
    }
}

/// The named transforms have their coefficients built in, and never read these.
#[inline(always)]
fn coefficients<T: Lane>(transform: &Transform<T>) -> &Matrix<T> {
    match transform {
        Transform::Kronecker(matrix) => matrix,
        _ => T::ONES,
    }
}
