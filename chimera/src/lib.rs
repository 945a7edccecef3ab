//! The Chimera front end of fourc.
