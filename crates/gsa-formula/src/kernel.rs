//! What each operation computes, over whole tables.
//!
//! The loops are plain Rust, compiled once for each instruction set. Rust never fuses a product
//! with a sum, and the rest is `libm`, so the bits are the same on all of them.

use fearless_simd::{Level, dispatch};

use crate::elementary;
use crate::table::{LANES, Table, Vector, broadcast};

/// An operation on two values. A unary one ignores the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub(crate) enum Op {
    Add, Subtract, Multiply, Divide, Mod, Power, Min, Max, Hypot, Atan2,
    Less, AtMost, Greater, AtLeast, Equal, Unequal, And, Or, Not,
    /// The second value if the first is true, and else −0, which changes no sum.
    /// `if(c, a, b)` is `When(c, a) + Unless(c, b)`, so no operation needs three operands.
    When, Unless,
    Negate, Abs, Sign, Floor, Ceil, Trunc, Round,
    Sqrt, Cbrt, Exp, Expm1, Ln, Log1p, Log2, Log10,
    Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh,
    Erf, Erfc, Gamma, LnGamma,
}

impl Op {
    /// Fills `out`, a table along the axes of both operands.
    pub(crate) fn apply(self, level: Level, a: &Table<'_>, b: &Table<'_>, out: &mut [Vector]) {
        dispatch!(level, _ => Operands { a, b, out }.apply(self));
    }

    /// At one point.
    pub(crate) fn of(self, x: f64, y: f64) -> f64 {
        let (a, b, mut out) = ([x; LANES], [y; LANES], [[0.0; LANES]]);
        self.apply(Level::new(), &Table::constant(&a), &Table::constant(&b), &mut out);
        out[0][0]
    }
}

struct Operands<'a> {
    a: &'a Table<'a>,
    b: &'a Table<'a>,
    out: &'a mut [Vector],
}

impl Operands<'_> {
    #[inline(always)]
    fn apply(self, op: Op) {
        match op {
            Op::Add => self.map(|x, y| x + y),
            Op::Subtract => self.map(|x, y| x - y),
            Op::Multiply => self.map(|x, y| x * y),
            Op::Divide => self.map(|x, y| x / y),
            Op::Min => self.map(|x, y| if x < y || x.is_nan() { x } else { y }),
            Op::Max => self.map(|x, y| if x > y || x.is_nan() { x } else { y }),
            Op::Less => self.map(|x, y| unless_nan(x, y, (x < y).into())),
            Op::AtMost => self.map(|x, y| unless_nan(x, y, (x <= y).into())),
            Op::Greater => self.map(|x, y| unless_nan(x, y, (x > y).into())),
            Op::AtLeast => self.map(|x, y| unless_nan(x, y, (x >= y).into())),
            Op::Equal => self.map(|x, y| unless_nan(x, y, (x == y).into())),
            Op::Unequal => self.map(|x, y| unless_nan(x, y, (x != y).into())),
            Op::And => self.map(|x, y| choose(x, choose(y, 1.0, 0.0), 0.0)),
            Op::Or => self.map(|x, y| choose(x, 1.0, choose(y, 1.0, 0.0))),
            Op::Not => self.map(|x, _| choose(x, 0.0, 1.0)),
            Op::When => self.map(|x, y| choose(x, y, -0.0)),
            Op::Unless => self.map(|x, y| choose(x, -0.0, y)),
            Op::Negate => self.map(|x, _| -x),
            Op::Abs => self.map(|x, _| x.abs()),
            Op::Sign => self.map(|x, _| choose(x, 1.0_f64.copysign(x), 0.0)),
            Op::Floor => self.map(|x, _| x.floor()),
            Op::Ceil => self.map(|x, _| x.ceil()),
            Op::Trunc => self.map(|x, _| x.trunc()),
            Op::Round => self.map(|x, _| x.round()),
            Op::Sqrt => self.map(|x, _| x.sqrt()),

            Op::Power => self.map_or(elementary::pow, |x, y| unless_nan(x, y, libm::pow(x, y))),
            Op::Exp => self.map_or(elementary::exp, |x, _| libm::exp(x)),
            Op::Ln => self.map_or(elementary::ln, |x, _| libm::log(x)),
            Op::Sin => self.map_or(elementary::sin, |x, _| libm::sin(x)),
            Op::Cos => self.map_or(elementary::cos, |x, _| libm::cos(x)),

            Op::Mod => self.call(modulo),
            Op::Hypot => self.call(|x, y| unless_nan(x, y, libm::hypot(x, y))),
            Op::Atan2 => self.call(libm::atan2),
            Op::Cbrt => self.call(|x, _| libm::cbrt(x)),
            Op::Expm1 => self.call(|x, _| libm::expm1(x)),
            Op::Log1p => self.call(|x, _| libm::log1p(x)),
            Op::Log2 => self.call(|x, _| libm::log2(x)),
            Op::Log10 => self.call(|x, _| libm::log10(x)),
            Op::Tan => self.call(|x, _| libm::tan(x)),
            Op::Asin => self.call(|x, _| libm::asin(x)),
            Op::Acos => self.call(|x, _| libm::acos(x)),
            Op::Atan => self.call(|x, _| libm::atan(x)),
            Op::Sinh => self.call(|x, _| libm::sinh(x)),
            Op::Cosh => self.call(|x, _| libm::cosh(x)),
            Op::Tanh => self.call(|x, _| libm::tanh(x)),
            Op::Asinh => self.call(|x, _| libm::asinh(x)),
            Op::Acosh => self.call(|x, _| if x < 1.0 { f64::NAN } else { libm::acosh(x) }),
            Op::Atanh => self.call(|x, _| libm::atanh(x)),
            Op::Erf => self.call(|x, _| libm::erf(x)),
            Op::Erfc => self.call(|x, _| libm::erfc(x)),
            Op::Gamma => self.call(|x, _| libm::tgamma(x)),
            Op::LnGamma => self.call(|x, _| libm::lgamma(x)),
        }
    }

    /// For an `f` that the compiler can vectorise.
    #[inline(always)]
    fn map(self, f: impl Fn(f64, f64) -> f64) {
        broadcast(
            self.a,
            self.b,
            self.out,
            #[inline(always)]
            |x, y| lanewise(x, y, &f),
        );
    }

    /// For a vectorisable `quick` that gives NaN where it leaves a point to `general`.
    #[inline(always)]
    fn map_or(self, quick: impl Fn(f64, f64) -> f64, general: Scalar) {
        broadcast(
            self.a,
            self.b,
            self.out,
            #[inline(always)]
            |x, y| {
                let out = lanewise(x, y, &quick);
                let any_left = out.iter().fold(false, |any, value| any | value.is_nan());
                if any_left { complete(out, x, y, general) } else { out }
            },
        );
    }

    /// For an `f` that takes one point at a time.
    #[inline(never)]
    fn call(self, f: Scalar) {
        broadcast(self.a, self.b, self.out, |x, y| complete([f64::NAN; LANES], x, y, f));
    }
}

type Scalar = fn(f64, f64) -> f64;

#[inline(always)]
fn lanewise(x: &Vector, y: &Vector, f: &impl Fn(f64, f64) -> f64) -> Vector {
    let mut out = [0.0; LANES];
    for lane in 0..LANES {
        out[lane] = f(x[lane], y[lane]);
    }
    out
}

/// Replaces each NaN of `out` by `f` of its lane.
#[inline(never)]
fn complete(mut out: Vector, x: &Vector, y: &Vector, f: Scalar) -> Vector {
    let operands = |lane: usize| (x[lane].to_bits(), y[lane].to_bits());
    for lane in 0..LANES {
        if out[lane].is_nan() {
            // On a cube, a lane is often the same as one whose number lacks one of its bits.
            let mut earlier =
                [1, 2, 4].into_iter().filter(|bit| lane & bit != 0).map(|bit| lane ^ bit);
            let twin = earlier.find(|&other| operands(other) == operands(lane));
            out[lane] = twin.map_or_else(|| f(x[lane], y[lane]), |twin| out[twin]);
        }
    }
    out
}

/// A failed run must stay failed, even where IEEE 754 would give a number.
#[inline(always)]
fn unless_nan(x: f64, y: f64, value: f64) -> f64 {
    if x.is_nan() | y.is_nan() { f64::NAN } else { value }
}

#[inline(always)]
fn choose(condition: f64, if_true: f64, if_false: f64) -> f64 {
    unless_nan(condition, condition, if condition != 0.0 { if_true } else { if_false })
}

/// The remainder that has the sign of `y`.
fn modulo(x: f64, y: f64) -> f64 {
    let remainder = libm::fmod(x, y);
    if remainder != 0.0 && (remainder < 0.0) != (y < 0.0) { remainder + y } else { remainder }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_instructions_give_the_bits_of_the_baseline() {
        println!("{:?} against {:?}", Level::new(), Level::baseline());
        let values: Vec<f64> = (0..4096).map(|k| f64::from(k - 900) * 0.00731).collect();
        let (a, b) = values.as_chunks().0.split_at(256);
        let [a, b] = [a, b].map(|vectors| Table { vectors, axes: 1 });
        for op in [Op::Power, Op::Exp, Op::Ln, Op::Sin, Op::Cos, Op::Round, Op::Min, Op::Sign] {
            let [best, baseline] = [Level::new(), Level::baseline()].map(|level| {
                let mut out = [[0.0; LANES]; 256];
                op.apply(level, &a, &b, &mut out);
                out.map(|vector| vector.map(|x| (!x.is_nan()).then(|| x.to_bits())))
            });
            assert_eq!(best, baseline, "{op:?}");
        }
    }
}
