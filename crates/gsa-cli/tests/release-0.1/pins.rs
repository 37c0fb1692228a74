//! Macros that compile only while an item keeps its types, which cargo-semver-checks does not
//! compare. The code that they make is never run.

pub(crate) fn any<T>() -> T {
    unreachable!("pins are only compiled")
}

/// Each function takes arguments of these types, and returns that type.
macro_rules! functions {
    ($($($path:ident)::+($($argument:ty),*) $(-> $returned:ty)?;)*) => {$(
        const _: fn() = || {
            let _: ($($returned,)?) =
                functions!(@tuple $($path)::+($($crate::pins::any::<$argument>()),*) $(, $returned)?);
        };
    )*};
    (@tuple $call:expr) => { $call };
    (@tuple $call:expr, $returned:ty) => { ($call,) };
}

/// Each struct has these fields, of exactly these types.
macro_rules! fields {
    ($($owner:ty { $($field:ident: $type:ty),* $(,)? })*) => {$(
        const _: fn($owner) = |owner| {
            $(let _: *const $type = &raw const owner.$field;)*
        };
    )*};
}

/// Each enum's variants can be made from values of these types.
macro_rules! variants {
    ($($owner:ty {
        $($variant:ident $(($($item:ty),*))? $({ $($field:ident: $type:ty),* })?),* $(,)?
    })*) => {$(
        const _: fn() = || {
            type Owner = $owner;
            $(let _: Owner = Owner::$variant
                $(($($crate::pins::any::<$item>()),*))?
                $({ $($field: $crate::pins::any::<$type>()),* })?;)*
        };
    )*};
}

/// The types implement the traits in brackets.
macro_rules! traits {
    ($([$($bounds:tt)*] for $($type:ty),*;)*) => {$(
        const _: fn() = || {
            fn implements<T: $($bounds)*>() {}
            $(implements::<$type>();)*
        };
    )*};
}
