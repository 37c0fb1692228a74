//! External programs as models, and a store that keeps their runs.
