//! Reads and writes the numeric tables that modellers bring.
