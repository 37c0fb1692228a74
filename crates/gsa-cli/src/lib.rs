//! The gsa command: variance-based global sensitivity analysis.
