//! The few vector operations that the kernel needs, once per instruction set.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod portable;

#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub(crate) use neon::Neon;
pub(crate) use portable::{Lane, Portable};
#[cfg(target_arch = "x86_64")]
pub(crate) use {avx2::Avx2, avx512::Avx512};

use crate::tuning::Tuning;

/// The most lanes that any vector has.
const MAX_LANES: usize = 16;

/// What a lane holds. Signed integers wrap exactly as unsigned ones do, and travel as those.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    F64,
    F32,
    U64,
    U32,
}

impl Kind {
    pub(crate) const fn is_float(self) -> bool {
        matches!(self, Self::F64 | Self::F32)
    }
}

/// A SIMD register.
///
/// Only the constructors are unsafe: a value is the proof that the CPU has its instructions.
///
/// # Safety
/// The type must have the layout of `[Self::Lane; Self::LANES]`, alignment aside.
pub(crate) unsafe trait Vector: Copy + 'static {
    type Lane: Lane;
    const LANES: usize = size_of::<Self>() / size_of::<Self::Lane>();
    /// A pass holds up to `2^DEPTH` vectors in registers: at most 4. Deep passes take long to compile,
    /// so they are kept for where they pay.
    const DEPTH: u32;
    /// Whether `mul_add` is a single instruction.
    const FUSED: bool = false;
    const TUNING: Tuning = Tuning::DEFAULT;

    /// Calls `work` in a function compiled for this vector's instructions.
    ///
    /// # Safety
    /// The CPU must have them.
    #[inline(never)]
    unsafe fn enable(work: impl FnOnce()) {
        work();
    }

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;

    /// `self * sign + addend`, where each lane of `sign` is 1 or −1. The product is exact, so
    /// fusing it changes no bit.
    #[inline(always)]
    fn mul_add(self, sign: Self, addend: Self) -> Self {
        self.mul(sign).add(addend)
    }

    /// Exchanges lane `i` with lane `i ^ distance`, for a power of two below `LANES`.
    fn swap(self, distance: usize) -> Self;

    /// [`Self::swap`], for a result of which every lane is used. No blend will merge with it, so
    /// it may name its instruction and not leave that to the optimiser.
    #[inline(always)]
    fn swap_whole(self, distance: usize) -> Self {
        self.swap(distance)
    }

    /// Takes lane `i` from `upper` if `i & distance` is set, else from `self`.
    fn blend(self, upper: Self, distance: usize) -> Self;

    /// # Safety
    /// The CPU must have this vector's instructions, and `LANES` values must be readable.
    #[inline(always)]
    unsafe fn load(from: *const Self::Lane) -> Self {
        // SAFETY: the caller's promise, and the trait's on layout.
        unsafe { from.cast::<Self>().read_unaligned() }
    }

    /// # Safety
    /// `LANES` values must be writable.
    #[inline(always)]
    unsafe fn store(self, to: *mut Self::Lane) {
        // SAFETY: the caller's promise, and the trait's on layout.
        unsafe { to.cast::<Self>().write_unaligned(self) }
    }

    /// # Safety
    /// The CPU must have this vector's instructions.
    #[inline(always)]
    unsafe fn splat(value: Self::Lane) -> Self {
        const { assert!(Self::LANES <= MAX_LANES) };
        // SAFETY: the array is long enough, and the caller vouches for the CPU.
        unsafe { Self::load([value; MAX_LANES].as_ptr()) }
    }
}

/// Calls the intrinsic that suits the lane type `T` on the bits of some vectors.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
macro_rules! by_kind {
    ($arguments:tt, $($kind:ident => $intrinsic:expr),+ $(; _ => $otherwise:expr)?) => {
        match T::KIND {
            $($crate::simd::Kind::$kind => by_kind!(@call $intrinsic, $arguments),)+
            $(_ => $otherwise,)?
        }
    };
    (@call $intrinsic:expr, ($($vector:expr),+)) => {{
        #[allow(clippy::missing_transmute_annotations, clippy::useless_transmute)]
        // SAFETY: the vectors prove that the CPU has the instruction, and register types of one
        // size are all plain bits.
        let bits = unsafe { std::mem::transmute($intrinsic($(std::mem::transmute($vector.0)),+)) };
        Self(bits, std::marker::PhantomData)
    }};
}
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
use by_kind;
