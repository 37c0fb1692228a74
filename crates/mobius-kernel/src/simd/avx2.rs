//! 256-bit vectors on x86-64.

use std::arch::x86_64::*;
use std::marker::PhantomData;

use super::{Lane, Vector, by_kind};
use crate::tuning::Tuning;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Avx2<T>(__m256d, PhantomData<T>);

// SAFETY: a register is its lanes side by side.
unsafe impl<T: Lane> Vector for Avx2<T> {
    type Lane = T;
    const DEPTH: u32 = 3;
    const FUSED: bool = T::KIND.is_float();
    const TUNING: Tuning = Tuning::AVX2;

    #[target_feature(enable = "avx2,fma")]
    unsafe fn enable(work: impl FnOnce()) {
        work();
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        by_kind!((self, other),
            F64 => _mm256_add_pd, F32 => _mm256_add_ps,
            U64 => _mm256_add_epi64, U32 => _mm256_add_epi32)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        by_kind!((self, other),
            F64 => _mm256_sub_pd, F32 => _mm256_sub_ps,
            U64 => _mm256_sub_epi64, U32 => _mm256_sub_epi32)
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        by_kind!((self, other),
            F64 => _mm256_mul_pd, F32 => _mm256_mul_ps,
            U64 => super::portable::mul_u64::<4>, U32 => _mm256_mullo_epi32)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        by_kind!(@call _mm256_and_pd, (self, other))
    }

    #[inline(always)]
    fn mul_add(self, sign: Self, addend: Self) -> Self {
        by_kind!((self, sign, addend),
            F64 => _mm256_fmadd_pd, F32 => _mm256_fmadd_ps;
            _ => self.mul(sign).add(addend))
    }

    #[inline(always)]
    fn swap(self, distance: usize) -> Self {
        match distance * size_of::<T>() {
            4 => by_kind!(@call _mm256_permute_ps::<0b10_11_00_01>, (self)),
            8 => by_kind!(@call _mm256_permute_pd::<0b0101>, (self)),
            _ => by_kind!(@call _mm256_permute2f128_pd::<1>, (self, self)),
        }
    }

    #[inline(always)]
    fn swap_whole(self, distance: usize) -> Self {
        match distance * size_of::<T>() {
            16 => by_kind!(@call swap_halves, (self)),
            _ => self.swap(distance),
        }
    }

    #[inline(always)]
    fn blend(self, upper: Self, distance: usize) -> Self {
        match distance * size_of::<T>() {
            4 => by_kind!(@call _mm256_blend_ps::<0b1010_1010>, (self, upper)),
            8 => by_kind!(@call _mm256_blend_pd::<0b1010>, (self, upper)),
            _ => by_kind!(@call _mm256_blend_pd::<0b1100>, (self, upper)),
        }
    }
}

/// In assembly, because the optimiser prefers `vpermpd`, which takes twice as long on Zen.
#[inline]
#[target_feature(enable = "avx2")]
fn swap_halves(v: __m256d) -> __m256d {
    let swapped;
    // SAFETY: the instruction touches only its operands.
    unsafe {
        std::arch::asm!(
            "vperm2f128 {0}, {1}, {1}, 1",
            lateout(ymm_reg) swapped,
            in(ymm_reg) v,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    swapped
}
