//! What one would write without this project, and the least that any transform must do.

/// The Möbius transform as textbooks give it, with slices so that the compiler can vectorise it.
pub(crate) fn triple_loop(values: &mut [f64]) {
    for level in 0..values.len().ilog2() {
        for block in values.chunks_exact_mut(2 << level) {
            let (without, with) = block.split_at_mut(1 << level);
            for (x, y) in without.iter().zip(with) {
                *y -= x;
            }
        }
    }
}

/// Reads and writes every value once, with the widest vectors of the CPU: narrow ones may not
/// saturate the memory.
#[allow(unsafe_code, reason = "instructions chosen at run time")]
pub(crate) fn one_pass(values: &mut [f64]) {
    #[inline(always)]
    fn add_one(values: &mut [f64]) {
        values.iter_mut().for_each(|value| *value += 1.0);
    }

    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") {
        #[target_feature(enable = "avx512f")]
        fn wide(values: &mut [f64]) {
            add_one(values);
        }
        // SAFETY: the CPU has AVX-512.
        return unsafe { wide(values) };
    } else if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide(values: &mut [f64]) {
            add_one(values);
        }
        // SAFETY: the CPU has AVX2.
        return unsafe { wide(values) };
    }
    add_one(values);
}
