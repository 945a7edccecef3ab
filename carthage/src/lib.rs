//! The Carthage front end of fourc.
