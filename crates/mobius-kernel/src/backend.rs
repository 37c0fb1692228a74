//! The instruction sets, and which of them this CPU has.

use std::fmt;
use std::sync::LazyLock;

/// An instruction set that the kernel is compiled for. All of them give the same bits.
///
/// ```
/// use mobius_kernel::{Backend, Plan, Transform};
///
/// for backend in Backend::available() {
///     let mut values = [1.0, 2.0, 3.0, 4.0];
///     Plan::new(Transform::Zeta, 4)?.with_backend(backend)?.apply(&mut values)?;
///     assert_eq!(values, [1.0, 3.0, 4.0, 10.0]);
/// }
/// # Ok::<(), mobius_kernel::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// 512-bit vectors on x86-64, with AVX-512F and AVX-512DQ.
    Avx512,
    /// 256-bit vectors on x86-64, with AVX2 and FMA.
    Avx2,
    /// 128-bit vectors on 64-bit ARM.
    Neon,
    /// Plain Rust, for any CPU.
    Portable,
}

impl Backend {
    /// The fastest back end of this CPU, which runs unless another is forced.
    #[inline]
    pub fn best() -> Self {
        static BEST: LazyLock<Backend> =
            LazyLock::new(|| Backend::available().next().unwrap_or(Backend::Portable));
        *BEST
    }

    /// The back ends that this CPU can run, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Avx512, Self::Avx2, Self::Neon, Self::Portable]
            .into_iter()
            .filter(|backend| backend.is_available())
    }

    pub(crate) fn is_available(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                Self::Avx2.is_available()
                    && is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512dq")
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            Self::Neon => cfg!(all(target_arch = "aarch64", target_endian = "little")),
            other => other == Self::Portable,
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Avx512 => "AVX-512",
            Self::Avx2 => "AVX2",
            Self::Neon => "NEON",
            Self::Portable => "portable",
        })
    }
}
