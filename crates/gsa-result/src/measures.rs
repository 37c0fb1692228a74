//! The names of the measures that the methods give.

/// Morris's mean effect.
pub const MU: &str = "mu";
/// The mean size of Morris's effects, by which they rank the inputs.
pub const MU_STAR: &str = "mu_star";
/// Their standard deviation.
pub const SIGMA: &str = "sigma";

/// Each in the order in which they are shown, at the head of a column and in a sentence.
pub const WORDING: [(&str, &str, &str); 7] = [
    (MU_STAR, "μ*", "μ*"),
    (MU, "μ", "μ"),
    (SIGMA, "σ", "σ"),
    ("hsic", "HSIC", "HSIC"),
    ("delta", "δ", "δ"),
    ("pawn", "PAWN", "PAWN"),
    ("rank", "First order by ranks", "rank index"),
];
