//! The runtime, interpreter and native back end of fourc.
