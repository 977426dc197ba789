//! What every part of the exact method works on.

use super::chain::Chain;
use crate::error::{Error, ErrorKind};
use crate::stats::answers::Moments;
use crate::stats::lengths::Lengths;

#[derive(Debug)]
pub(in crate::stats) struct Problem {
    pub(super) chain: Chain,
    pub(super) lengths: Lengths,
    pub(in crate::stats) moments: Moments,
}

pub(super) fn inaccurate() -> Error {
    let message = "this probability cannot be computed to a relative error of 1e-6 within the \
                   budget; raise the budget, or use a shorter text or a less extreme count";
    Error::new(ErrorKind::Accuracy, message).over_budget()
}
