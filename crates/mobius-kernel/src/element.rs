//! The types that can be transformed.

use crate::Transform;
use crate::dispatch::{self, Job};
use crate::panel::Panel;

/// A type that can be transformed: `f64`, `f32`, `i64`, `u64`, `i32` or `u32`.
///
/// Integers wrap on overflow, so their transforms are exact modulo 2^64 or 2^32, and
/// [`mobius`](crate::mobius) undoes [`zeta`](crate::zeta) on any input. The trait is sealed.
pub trait Element: Copy + Send + Sync + 'static + Sealed {}

/// The door to the kernel. It is not generic, so the kernel is compiled once, in this crate.
pub trait Sealed: Sized {
    /// # Safety
    /// The CPU must have the job's back end.
    unsafe fn run(transform: &Transform<Self>, panel: Panel<'_, Self>, job: Job);
}

macro_rules! elements {
    ($($element:ty => $lane:ty),+) => {$(
        impl Element for $element {}

        impl Sealed for $element {
            #[inline(never)]
            unsafe fn run(transform: &Transform<Self>, panel: Panel<'_, Self>, job: Job) {
                // SAFETY: the types are the same or differ in sign, and the caller vouches for
                // the back end.
                unsafe { dispatch::run(transform.map(|c| c as $lane), panel.cast::<$lane>(), job) }
            }
        }
    )+};
}

elements!(f64 => f64, f32 => f32, u64 => u64, u32 => u32, i64 => u64, i32 => u32);
