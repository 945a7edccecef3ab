//! Development tasks of fourc.
