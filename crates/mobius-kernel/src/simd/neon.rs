//! 128-bit vectors on 64-bit ARM, where NEON is always present.

use std::arch::aarch64::*;
use std::marker::PhantomData;

use super::{Lane, Vector, by_kind};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Neon<T>(float64x2_t, PhantomData<T>);

// SAFETY: a register is its lanes side by side.
unsafe impl<T: Lane> Vector for Neon<T> {
    type Lane = T;
    const DEPTH: u32 = if T::KIND.is_float() { 4 } else { 3 };
    const FUSED: bool = T::KIND.is_float();

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        by_kind!((self, other),
            F64 => vaddq_f64, F32 => vaddq_f32, U64 => vaddq_u64, U32 => vaddq_u32)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        by_kind!((self, other),
            F64 => vsubq_f64, F32 => vsubq_f32, U64 => vsubq_u64, U32 => vsubq_u32)
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        by_kind!((self, other),
            F64 => vmulq_f64, F32 => vmulq_f32,
            U64 => super::portable::mul_u64::<2>, U32 => vmulq_u32)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        by_kind!(@call vandq_u64, (self, other))
    }

    #[inline(always)]
    fn mul_add(self, sign: Self, addend: Self) -> Self {
        by_kind!((addend, self, sign),
            F64 => vfmaq_f64, F32 => vfmaq_f32;
            _ => self.mul(sign).add(addend))
    }

    #[inline(always)]
    fn swap(self, distance: usize) -> Self {
        match distance * size_of::<T>() {
            4 => by_kind!(@call vrev64q_u32, (self)),
            _ => by_kind!(@call vextq_u64::<1>, (self, self)),
        }
    }

    #[inline(always)]
    fn blend(self, upper: Self, distance: usize) -> Self {
        let upper_at_even_lanes = upper.swap(distance);
        match distance * size_of::<T>() {
            4 => by_kind!(@call vtrn1q_u32, (self, upper_at_even_lanes)),
            _ => by_kind!(@call vtrn1q_u64, (self, upper_at_even_lanes)),
        }
    }
}
