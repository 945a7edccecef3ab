//! What every checker needs: scopes, loops, closure capture, and the messages that all languages share.

mod capture;
pub mod host;
mod loops;
pub mod messages;
mod reach;
mod scopes;
mod spelling;

pub use capture::Captures;
pub use loops::Loops;
pub use reach::Reach;
pub use scopes::Scopes;
pub(crate) use spelling::is_misspelling;
pub use spelling::nearest;
