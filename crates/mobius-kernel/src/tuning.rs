//! The choices that only measurement can make. None of them changes a bit of a result.

/// How the passes of one instruction set are best made and ordered.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// Whether multiply-adds should do all the sums that they can, or only those that save an
    /// instruction or fill an idle multiplier.
    pub(crate) fuses_freely: bool,
    /// Whether to join the first two passes in one loop with constant strides: an opening.
    pub(crate) has_openings: bool,
    /// The number of passes over which the next block is fetched.
    pub(crate) prefetch_passes: usize,
    /// Whether to fetch the next strip of columns too, or leave that to the CPU.
    pub(crate) prefetches_strips: bool,
    /// Whether to compile the passes for lines so far apart that the cache confuses them.
    pub(crate) has_far_passes: bool,
}

impl Tuning {
    /// Measured with AVX-512 on Zen 4. NEON and the portable back end are not tuned.
    pub(crate) const DEFAULT: Self = Self {
        fuses_freely: true,
        has_openings: false,
        prefetch_passes: 2,
        prefetches_strips: true,
        has_far_passes: false,
    };

    /// Measured on Zen 3. There a burst of prefetches stalls a pass, and the CPU's own
    /// prefetcher follows the 8 lines of a strip as fast as memory allows.
    #[cfg(target_arch = "x86_64")]
    pub(crate) const AVX2: Self = Self {
        fuses_freely: false,
        has_openings: true,
        prefetch_passes: 4,
        prefetches_strips: false,
        has_far_passes: true,
    };
}
