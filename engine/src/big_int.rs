//! Integers of any size, on the host's side.

use std::fmt;
use std::str::FromStr;

use dashu_int::IBig;

/// An integer of any size. It does no arithmetic: convert it, by its digits or its bytes, to the
/// type of the library that you use for that.
///
/// ```
/// # use fourc_engine::BigInt;
/// let number: BigInt = "340282366920938463463374607431768211456".parse()?;
/// assert_eq!(number.to_i128(), None);
/// assert_eq!(BigInt::from_le_bytes(&number.to_le_bytes()), number);
/// # Ok::<(), fourc_engine::HostError>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BigInt(pub(crate) IBig);

impl BigInt {
    /// From two's complement, with the lowest byte first.
    pub fn from_le_bytes(bytes: &[u8]) -> BigInt {
        BigInt(IBig::from_le_bytes(bytes))
    }

    /// In two's complement, with the lowest byte first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.to_le_bytes().into()
    }

    /// The number, if it fits.
    pub fn to_i128(&self) -> Option<i128> {
        i128::try_from(&self.0).ok()
    }
}

impl From<i128> for BigInt {
    fn from(number: i128) -> BigInt {
        BigInt(number.into())
    }
}

/// From decimal digits, with an optional sign.
impl FromStr for BigInt {
    type Err = crate::HostError;

    fn from_str(digits: &str) -> Result<BigInt, Self::Err> {
        Ok(BigInt(digits.parse()?))
    }
}

impl fmt::Display for BigInt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for BigInt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
