//! A box whose allocation may be refused.

use std::ops::{Deref, DerefMut};

use super::out_of_memory;
use crate::error::Result;

/// An array of one, because only a vector can ask for memory without aborting.
#[derive(Clone, Debug)]
pub(crate) struct Boxed<T>(Box<[T; 1]>);

impl<T> Boxed<T> {
    pub(crate) fn new(value: T) -> Result<Self> {
        let mut items = Vec::new();
        items.try_reserve_exact(1).map_err(|_| out_of_memory(size_of::<T>()))?;
        items.push(value);
        Ok(Boxed(items.try_into().unwrap_or_else(|_| unreachable!("there is one item"))))
    }
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0[0]
    }
}

impl<T> DerefMut for Boxed<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0[0]
    }
}
