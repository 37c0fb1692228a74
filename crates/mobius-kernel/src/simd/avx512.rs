//! 512-bit vectors on x86-64.

use std::arch::x86_64::*;
use std::marker::PhantomData;

use super::{Lane, Vector, by_kind};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Avx512<T>(__m512d, PhantomData<T>);

// SAFETY: a register is its lanes side by side.
unsafe impl<T: Lane> Vector for Avx512<T> {
    type Lane = T;
    const DEPTH: u32 = if T::KIND.is_float() { 4 } else { 3 };
    const FUSED: bool = T::KIND.is_float();

    #[target_feature(enable = "avx512f,avx512dq")]
    unsafe fn enable(work: impl FnOnce()) {
        work();
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        by_kind!((self, other),
            F64 => _mm512_add_pd, F32 => _mm512_add_ps,
            U64 => _mm512_add_epi64, U32 => _mm512_add_epi32)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        by_kind!((self, other),
            F64 => _mm512_sub_pd, F32 => _mm512_sub_ps,
            U64 => _mm512_sub_epi64, U32 => _mm512_sub_epi32)
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        by_kind!((self, other),
            F64 => _mm512_mul_pd, F32 => _mm512_mul_ps,
            U64 => _mm512_mullo_epi64, U32 => _mm512_mullo_epi32)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        by_kind!(@call _mm512_and_pd, (self, other))
    }

    #[inline(always)]
    fn mul_add(self, sign: Self, addend: Self) -> Self {
        by_kind!((self, sign, addend),
            F64 => _mm512_fmadd_pd, F32 => _mm512_fmadd_ps;
            _ => self.mul(sign).add(addend))
    }

    #[inline(always)]
    fn swap(self, distance: usize) -> Self {
        match distance * size_of::<T>() {
            4 => by_kind!(@call _mm512_permute_ps::<0b10_11_00_01>, (self)),
            8 => by_kind!(@call _mm512_permute_pd::<0b0101_0101>, (self)),
            16 => by_kind!(@call _mm512_permutex_pd::<0b01_00_11_10>, (self)),
            _ => by_kind!(@call _mm512_shuffle_f64x2::<0b01_00_11_10>, (self, self)),
        }
    }

    #[inline(always)]
    fn blend(self, upper: Self, distance: usize) -> Self {
        // SAFETY: `self` proves that the CPU has AVX-512.
        let bits = unsafe {
            let mask = upper_lanes(distance);
            if size_of::<T>() == 8 {
                _mm512_mask_blend_pd(mask as u8, self.0, upper.0)
            } else {
                let (lower, upper) = (_mm512_castpd_ps(self.0), _mm512_castpd_ps(upper.0));
                _mm512_castps_pd(_mm512_mask_blend_ps(mask, lower, upper))
            }
        };
        Self(bits, PhantomData)
    }
}

/// The mask of the lanes `i` with `i & distance` set, hidden from the optimiser: a blend by an
/// unknown mask merges into the addition before it, while a known one becomes extra shuffles.
#[inline]
#[target_feature(enable = "avx512f")]
fn upper_lanes(distance: usize) -> __mmask16 {
    let mut mask = [0xAAAA, 0xCCCC, 0xF0F0, 0xFF00][distance.trailing_zeros() as usize];
    // SAFETY: the assembly is a comment.
    unsafe {
        std::arch::asm!("/* {} */", inout(kreg) mask, options(pure, nomem, nostack, preserves_flags));
    }
    mask
}
