//! The types that can be transformed.

use crate::Transform;
use crate::dispatch::Engine;
use crate::panel::Panel;

/// A type that can be transformed: `f64`, `f32`, `i64`, `u64`, `i32` or `u32`.
///
/// Integers wrap on overflow, so their transforms are exact modulo 2^64 or 2^32, and
/// [`mobius`](crate::mobius) undoes [`zeta`](crate::zeta) on any input. The trait is sealed.
pub trait Element: Copy + Send + Sync + 'static + Sealed {}

/// The doors to the kernel. They are not generic, so it is compiled once, in this crate.
pub trait Sealed: Sized {
    fn vectors(engine: Engine, transform: &Transform<Self>, values: &mut [Self], levels: u32);
    fn panel(
        engine: Engine,
        transform: &Transform<Self>,
        panel: Panel<'_, Self>,
        levels: (u32, u32),
    );
}

macro_rules! elements {
    ($($element:ty => $lane:ty),+) => {$(
        impl Element for $element {}

        impl Sealed for $element {
            #[inline(never)]
            fn vectors(engine: Engine, transform: &Transform<Self>, values: &mut [Self], levels: u32) {
                // SAFETY: the types are the same, or integers that differ only in sign.
                let lanes = unsafe { &mut *(values as *mut [Self] as *mut [$lane]) };
                engine.vectors(&transform.map(|c| c as $lane), lanes, levels);
            }

            #[inline(never)]
            fn panel(
                engine: Engine,
                transform: &Transform<Self>,
                panel: Panel<'_, Self>,
                (along, across): (u32, u32),
            ) {
                // SAFETY: as above.
                let lanes = unsafe { panel.cast::<$lane>() };
                engine.panel(&transform.map(|c| c as $lane), lanes, along, across);
            }
        }
    )+};
}

elements!(f64 => f64, f32 => f32, u64 => u64, u32 => u32, i64 => u64, i32 => u32);
