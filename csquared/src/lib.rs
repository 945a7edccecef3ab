//! The C² front end of fourc.
