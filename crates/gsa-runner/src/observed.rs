//! What the runs of one process have shown of how their program is wired.

/// None of this is stored, so none of it may enter a result.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Observed {
    /// Where each output stood in the first run that succeeded.
    pub sources: Vec<String>,
    /// What the user should know of how that run was read.
    pub notices: Vec<String>,
    /// What the first run that failed printed and wrote, and the keys that might mend it.
    pub advice: Option<String>,
}
