//! An array whose changes can be undone.

use std::ops::Deref;

#[derive(Clone)]
pub struct Trail<T> {
    values: Vec<T>,
    /// Each change's position, and the value that it replaced.
    changes: Vec<(usize, T)>,
}

impl<T: Copy> Trail<T> {
    pub fn new(values: Vec<T>) -> Self {
        Self {
            values,
            changes: Vec::new(),
        }
    }

    #[inline]
    pub fn edit(&mut self, position: usize) -> &mut T {
        let value = &mut self.values[position];
        self.changes.push((position, *value));
        value
    }

    #[inline]
    pub fn mark(&self) -> usize {
        self.changes.len()
    }

    #[inline]
    pub fn undo_to(&mut self, mark: usize) {
        for (position, value) in self.changes.drain(mark..).rev() {
            self.values[position] = value;
        }
    }

    /// Makes the changes so far final.
    #[inline]
    pub fn commit(&mut self) {
        self.changes.clear();
    }
}

impl<T> Deref for Trail<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.values
    }
}
