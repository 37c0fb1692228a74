//! Scalars, and short arrays of them that the compiler vectorises for any CPU.

use super::{Kind, Vector};

/// A scalar that the kernel is compiled for. Integer arithmetic wraps.
pub(crate) trait Lane: Copy + Default + PartialEq + Send + Sync + 'static {
    const KIND: Kind;
    const ONE: Self;
    /// A matrix to hand to the butterflies that read none.
    const ONES: &'static [[Self; 2]; 2];
    const ALL_BITS: Self;
    /// 128 bits of this scalar.
    type Portable: Vector<Lane = Self>;

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
}

macro_rules! lane {
    ($lane:ident, $kind:ident, $add:path, $sub:path, $mul:path, $to_bits:path, $from_bits:path) => {
        impl Lane for $lane {
            const KIND: Kind = Kind::$kind;
            const ONE: Self = 1 as Self;
            const ONES: &'static [[Self; 2]; 2] = &[[Self::ONE; 2]; 2];
            const ALL_BITS: Self = $from_bits(!0);
            type Portable = Portable<Self, { 16 / size_of::<$lane>() }>;

            #[inline(always)]
            fn add(self, other: Self) -> Self {
                $add(self, other)
            }
            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                $sub(self, other)
            }
            #[inline(always)]
            fn mul(self, other: Self) -> Self {
                $mul(self, other)
            }
            #[inline(always)]
            fn and(self, other: Self) -> Self {
                $from_bits($to_bits(self) & $to_bits(other))
            }
        }
    };
    (float $lane:ident, $kind:ident) => {
        lane!(
            $lane,
            $kind,
            std::ops::Add::add,
            std::ops::Sub::sub,
            std::ops::Mul::mul,
            $lane::to_bits,
            $lane::from_bits
        );
    };
    (integer $lane:ident, $kind:ident) => {
        lane!(
            $lane,
            $kind,
            $lane::wrapping_add,
            $lane::wrapping_sub,
            $lane::wrapping_mul,
            std::convert::identity,
            std::convert::identity
        );
    };
}

lane!(float f64, F64);
lane!(float f32, F32);
lane!(integer u64, U64);
lane!(integer u32, U32);

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Portable<T, const N: usize>([T; N]);

impl<T: Lane, const N: usize> Portable<T, N> {
    #[inline(always)]
    fn zip(mut self, other: Self, operation: impl Fn(T, T) -> T) -> Self {
        for i in 0..N {
            self.0[i] = operation(self.0[i], other.0[i]);
        }
        self
    }
}

// SAFETY: it is that array.
unsafe impl<T: Lane, const N: usize> Vector for Portable<T, N> {
    type Lane = T;
    const DEPTH: u32 = if N == 1 { 1 } else { 2 };

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, T::add)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, T::sub)
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, T::mul)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip(other, T::and)
    }

    #[inline(always)]
    fn swap(self, distance: usize) -> Self {
        Self(std::array::from_fn(|i| self.0[(i ^ distance) % N]))
    }

    #[inline(always)]
    fn blend(self, upper: Self, distance: usize) -> Self {
        Self(std::array::from_fn(|i| if i & distance == 0 { self.0[i] } else { upper.0[i] }))
    }
}

/// The product of 64-bit lanes, for which AVX2 and NEON have no instruction.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
#[inline(always)]
pub(super) fn mul_u64<const N: usize>(left: [u64; N], right: [u64; N]) -> [u64; N] {
    Portable(left).mul(Portable(right)).0
}
