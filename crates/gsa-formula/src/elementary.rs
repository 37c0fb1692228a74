//! The commonest functions without branches or tables, so that their loops can be vectorised.
//!
//! Each reduces its argument to a short range and sums a Taylor series there. Each gives NaN for an
//! argument outside its ordinary range, which the caller then gives to `libm`. `exp`, `ln` and `pow`
//! are within 1 ulp, `sin` and `cos` within 2. All take two operands, as operations do.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, LOG2_E};

/// ln 2 and π/2 as sums. All parts but the last have 33 bits or fewer, so their multiples are exact.
const LN_2: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];
const HALF_PI: [f64; 3] = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];

/// 1.5 × 2^52. Adding it rounds a number to a whole one, and leaves that in the lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
const FRACTION_BITS: u32 = 52;

/// (e^r − 1 − r) / r² in powers of r.
const EXP: [f64; 12] = inverse_factorials(2, 1);
/// (r − sin r) / r³ and (cos r − 1 + r²/2) / r⁴ in powers of −r².
const SIN: [f64; 8] = inverse_factorials(3, 2);
const COS: [f64; 8] = inverse_factorials(4, 2);
/// (atanh s − s) / s³ in powers of s².
const ATANH: [f64; 10] = {
    let (mut series, mut k) = ([0.0; 10], 0);
    while k < series.len() {
        series[k] = 1.0 / (2 * k + 3) as f64;
        k += 1;
    }
    series
};

/// 1 / `first`!, 1 / (`first` + `step`)!, …
const fn inverse_factorials<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let (mut series, mut factorial, mut n) = ([0.0; N], 1.0, 1);
    while n < first + N * step {
        factorial *= n as f64;
        if n >= first && (n - first).is_multiple_of(step) {
            series[(n - first) / step] = 1.0 / factorial;
        }
        n += 1;
    }
    series
}

/// By Horner's rule in x², on pairs of coefficients, which halves the chain of dependent operations.
#[inline(always)]
fn polynomial<const N: usize>(coefficients: &[f64; N], x: f64) -> f64 {
    const { assert!(N.is_multiple_of(2)) };
    let pair = |k: usize| coefficients[2 * k] + coefficients[2 * k + 1] * x;
    let mut sum = pair(N / 2 - 1);
    for k in (0..N / 2 - 1).rev() {
        sum = sum * (x * x) + pair(k);
    }
    sum
}

/// The leading 26 bits of `x`. The product of two such numbers is exact.
#[inline(always)]
fn leading_half(x: f64) -> f64 {
    f64::from_bits(x.to_bits() & (u64::MAX << 27))
}

#[inline(always)]
fn only_if(ordinary: bool, value: f64) -> f64 {
    if ordinary { value } else { f64::NAN }
}

#[inline(always)]
pub(crate) fn exp(x: f64, _: f64) -> f64 {
    exp_of_sum(x, 0.0)
}

/// e^(`head` + `tail`) = 2^k e^r, with |r| ≤ ½ ln 2.
#[inline(always)]
fn exp_of_sum(head: f64, tail: f64) -> f64 {
    let rounded = head * LOG2_E + ROUNDER;
    let k = rounded - ROUNDER;
    let (r_head, r_tail) = (head - k * LN_2[0], tail - k * LN_2[1]);
    let r = r_head + r_tail;
    let leading = 1.0 + r_head;
    let rest = ((1.0 - leading) + r_head) + (r_tail + r * r * polynomial(&EXP, r));
    let scaled = (leading + rest).to_bits().wrapping_add(rounded.to_bits() << FRACTION_BITS);
    only_if(head.abs() < 700.0, f64::from_bits(scaled))
}

#[inline(always)]
pub(crate) fn ln(x: f64, _: f64) -> f64 {
    let (head, tail) = ln_as_sum(x);
    head + tail
}

/// ln `x` = k ln 2 + 2 atanh s, where `x` = 2^k m, √½ ≤ m < √2 and s = (m − 1) / (m + 1).
#[inline(always)]
fn ln_as_sum(x: f64) -> (f64, f64) {
    const TO_NEXT_EXPONENT: u64 = 1.0_f64.to_bits() - FRAC_1_SQRT_2.to_bits();
    let exponent = x.to_bits().wrapping_add(TO_NEXT_EXPONENT) >> FRACTION_BITS;
    let k = f64::from_bits(ROUNDER.to_bits() + exponent) - (ROUNDER + 1023.0);
    let m = f64::from_bits(x.to_bits().wrapping_sub(exponent.wrapping_sub(1023) << FRACTION_BITS));

    let inverse = 1.0 / (m + 1.0);
    let divisor_head = leading_half(m + 1.0);
    let divisor_tail = m - (divisor_head - 1.0);
    let s_head = leading_half((m - 1.0) * inverse);
    let s_tail = (((m - 1.0) - s_head * divisor_head) - s_head * divisor_tail) * inverse;
    let s = s_head + s_tail;

    let head = k * LN_2[0] + 2.0 * s_head;
    let lost = (k * LN_2[0] - head) + 2.0 * s_head;
    let series = s_tail + s * (s * s) * polynomial(&ATANH, s * s);
    let ordinary = (f64::MIN_POSITIVE..=f64::MAX).contains(&x);
    (only_if(ordinary, head), (lost + k * LN_2[1]) + 2.0 * series)
}

/// e^(`y` ln `x`). The logarithm has some six spare bits, which a larger `y` would use up.
#[inline(always)]
pub(crate) fn pow(x: f64, y: f64) -> f64 {
    let (head, tail) = ln_as_sum(x);
    let (ln_head, y_head) = (leading_half(head + tail), leading_half(y));
    let ln_tail = (head - ln_head) + tail;
    only_if(y.abs() <= 16.0, exp_of_sum(y_head * ln_head, (y - y_head) * ln_head + y * ln_tail))
}

#[inline(always)]
pub(crate) fn sin(x: f64, _: f64) -> f64 {
    turned_sine(x, 0)
}

#[inline(always)]
pub(crate) fn cos(x: f64, _: f64) -> f64 {
    turned_sine(x, 1)
}

/// sin(`x` + `quarters` π/2), from the sine or cosine of r = `x` − k π/2, with |r| ≤ π/4.
#[inline(always)]
fn turned_sine(x: f64, quarters: u64) -> f64 {
    let rounded = x * FRAC_2_PI + ROUNDER;
    let k = rounded - ROUNDER;
    let r = (x - k * HALF_PI[0]) - k * HALF_PI[1] - k * HALF_PI[2];
    let square = r * r;
    let sine = r - r * square * polynomial(&SIN, -square);
    let cosine = 1.0 - square * (0.5 - square * polynomial(&COS, -square));

    let quadrant = rounded.to_bits().wrapping_add(quarters);
    let value = if quadrant & 1 == 0 { sine } else { cosine };
    let signed = f64::from_bits(value.to_bits() ^ ((quadrant & 2) << 62));
    // Very near a multiple of π/2, three parts of it are too few.
    only_if((x.abs() < 1e5) & (r.abs() > 1e-15 * k.abs()), signed)
}
