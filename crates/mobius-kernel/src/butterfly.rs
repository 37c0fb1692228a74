//! The 2×2 matrices, each as an operation on a pair of vectors.

use std::hint::black_box;

use crate::simd::{Lane, Vector};

pub(crate) type Matrix<T> = [[T; 2]; 2];

/// A 2×2 matrix, ready to be applied with vectors of type `V`.
pub(crate) trait Butterfly<V: Vector>: Copy {
    /// The half of a pair (0 or 1) that comes out as it went in, and needs no store.
    const UNCHANGED: Option<usize> = None;

    /// A pass holds up to `2^DEPTH` vectors in the registers that the butterfly leaves free.
    const DEPTH: u32 = V::DEPTH;

    /// Loads what the butterfly keeps in registers. Only [`General`] reads `matrix`.
    ///
    /// # Safety
    /// The CPU must have the instructions of `V`.
    unsafe fn new(matrix: &Matrix<V::Lane>) -> Self;

    /// Applies the matrix to each lane of `x` and the same lane of `y`.
    fn across(&self, x: V, y: V) -> (V, V);

    /// Applies the matrix to the lanes of `v` that are `distance` apart.
    #[inline(always)]
    fn within(&self, v: V, distance: usize) -> V {
        blended(self, v, distance)
    }
}

#[inline(always)]
fn blended<V: Vector>(butterfly: &impl Butterfly<V>, v: V, distance: usize) -> V {
    let partner = v.swap(distance);
    butterfly.across(v, partner).0.blend(butterfly.across(partner, v).1, distance)
}

/// The factors that turn a sum or a difference into a multiply-add, where that is one instruction.
/// The bits are the same, and the CPU's multipliers then work beside its adders.
#[derive(Clone, Copy)]
struct Signs<V> {
    zero: V,
    plus: V,
    minus: V,
}

impl<V: Vector> Signs<V> {
    /// # Safety
    /// The CPU must have the instructions of `V`.
    #[inline(always)]
    unsafe fn new() -> Self {
        let (zero, one) = (V::Lane::default(), V::Lane::ONE);
        // The optimiser would turn a multiply-add by a known −1 back into a subtraction.
        let minus_one = black_box(zero.sub(one));
        // SAFETY: the caller vouches for the CPU.
        unsafe { Self { zero: V::splat(zero), plus: V::splat(one), minus: V::splat(minus_one) } }
    }
}

/// Adds one half of a pair to the other, or subtracts it: the zeta and Möbius transforms.
#[derive(Clone, Copy)]
pub(crate) struct Shear<V, const SUPERSETS: bool, const SUBTRACT: bool>(Signs<V>);

impl<V: Vector, const SUPERSETS: bool, const SUBTRACT: bool> Butterfly<V>
    for Shear<V, SUPERSETS, SUBTRACT>
{
    const UNCHANGED: Option<usize> = Some(SUPERSETS as usize);

    #[inline(always)]
    unsafe fn new(_: &Matrix<V::Lane>) -> Self {
        // SAFETY: the caller vouches for the CPU.
        Self(unsafe { Signs::new() })
    }

    #[inline(always)]
    fn across(&self, x: V, y: V) -> (V, V) {
        match (SUPERSETS, SUBTRACT) {
            (false, false) => (x, y.add(x)),
            (false, true) => (x, y.sub(x)),
            (true, false) => (x.add(y), y),
            (true, true) => (x.sub(y), y),
        }
    }

    #[inline(always)]
    fn within(&self, v: V, distance: usize) -> V {
        if !V::FUSED {
            return blended(self, v, distance);
        }
        // The lanes that stay subtract +0, which unlike adding it leaves both zeros as they are.
        let Signs { zero, plus, minus } = self.0;
        let (partner, sign) = (v.swap(distance), if SUBTRACT { minus } else { plus });
        let (term, signs) = if SUPERSETS {
            (partner.blend(zero, distance), sign.blend(minus, distance))
        } else {
            (zero.blend(partner, distance), minus.blend(sign, distance))
        };
        // The earlier levels keep the multipliers busy, and a plain subtraction is done sooner.
        let is_last = 2 * distance == V::LANES;
        if SUBTRACT && is_last && !V::TUNING.fuses_freely {
            v.sub(term)
        } else {
            term.mul_add(signs, v)
        }
    }
}

/// Sum and difference.
#[derive(Clone, Copy)]
pub(crate) struct Hadamard<V>(Signs<V>);

impl<V: Vector> Butterfly<V> for Hadamard<V> {
    #[inline(always)]
    unsafe fn new(_: &Matrix<V::Lane>) -> Self {
        // SAFETY: the caller vouches for the CPU.
        Self(unsafe { Signs::new() })
    }

    #[inline(always)]
    fn across(&self, x: V, y: V) -> (V, V) {
        let fuses = V::FUSED && V::TUNING.fuses_freely;
        (x.add(y), if fuses { y.mul_add(self.0.minus, x) } else { x.sub(y) })
    }

    #[inline(always)]
    fn within(&self, v: V, distance: usize) -> V {
        if V::FUSED {
            v.mul_add(self.0.plus.blend(self.0.minus, distance), v.swap_whole(distance))
        } else {
            blended(self, v, distance)
        }
    }
}

/// Any matrix. Products and sums round separately, as they must to agree on every CPU.
#[derive(Clone, Copy)]
pub(crate) struct General<V>([[Coefficient<V>; 2]; 2]);

#[derive(Clone, Copy)]
struct Coefficient<V> {
    value: V,
    /// No bits if the value is zero: 0 × ∞ must not put a NaN where nothing depends on the ∞.
    keep: V,
}

impl<V: Vector> Coefficient<V> {
    /// # Safety
    /// The CPU must have the instructions of `V`.
    #[inline(always)]
    unsafe fn new(value: V::Lane) -> Self {
        let zero = V::Lane::default();
        let keep = if value == zero { zero } else { V::Lane::ALL_BITS };
        // SAFETY: the caller vouches for the CPU.
        unsafe { Self { value: V::splat(value), keep: V::splat(keep) } }
    }

    #[inline(always)]
    fn times(self, v: V) -> V {
        self.value.mul(v).and(self.keep)
    }
}

impl<V: Vector> Butterfly<V> for General<V> {
    const DEPTH: u32 = if V::DEPTH < 2 { V::DEPTH } else { 2 };

    #[inline(always)]
    unsafe fn new(&[[a, b], [c, d]]: &Matrix<V::Lane>) -> Self {
        // SAFETY: the caller vouches for the CPU.
        unsafe {
            Self([
                [Coefficient::new(a), Coefficient::new(b)],
                [Coefficient::new(c), Coefficient::new(d)],
            ])
        }
    }

    #[inline(always)]
    fn across(&self, x: V, y: V) -> (V, V) {
        let [[a, b], [c, d]] = self.0;
        (a.times(x).add(b.times(y)), c.times(x).add(d.times(y)))
    }
}
