//! One named input.

use crate::Distribution;

/// An input of the model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// Its name.
    pub name: String,
    /// Its distribution. A constant is passed to the model but not analysed.
    pub distribution: Distribution,
    /// The inputs of a group are analysed as one factor, under the group's name.
    pub group: Option<String>,
}

impl Input {
    /// An input in no group.
    pub fn new(name: impl Into<String>, distribution: Distribution) -> Self {
        Self { name: name.into(), distribution, group: None }
    }

    /// Puts the input in a group.
    #[must_use]
    pub fn in_group(self, group: impl Into<String>) -> Self {
        Self { group: Some(group.into()), ..self }
    }
}
