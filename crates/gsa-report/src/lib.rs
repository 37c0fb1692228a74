//! Sensitivity results as text, CSV, SVG and HTML.
