//! In-place SIMD zeta, Möbius and Walsh–Hadamard transforms of vectors and matrices.
