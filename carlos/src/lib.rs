//! The front end of both editions of Carlos for fourc.
