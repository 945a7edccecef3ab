//! Analyses and optimization passes over the IR of fourc.
