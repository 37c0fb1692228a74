//! Study files in, result documents out.
