//! A long list that is cheap to clone, since copies share each page until one changes it.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

const PAGE: usize = 64;

#[derive(Clone, Debug)]
pub struct Pages<T>(Vec<Arc<[T; PAGE]>>);

impl<T: Copy> Pages<T> {
    pub fn filled(value: T, length: u64) -> Self {
        let shared = Arc::new([value; PAGE]);
        Self(vec![shared; (length as usize).div_ceil(PAGE)])
    }
}

impl<T> Index<u64> for Pages<T> {
    type Output = T;

    fn index(&self, index: u64) -> &T {
        &self.0[index as usize / PAGE][index as usize % PAGE]
    }
}

impl<T: Copy> IndexMut<u64> for Pages<T> {
    fn index_mut(&mut self, index: u64) -> &mut T {
        &mut Arc::make_mut(&mut self.0[index as usize / PAGE])[index as usize % PAGE]
    }
}
