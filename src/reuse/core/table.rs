//! A value for each instance, which several threads fill in.

use super::{InstanceId, Program};
use rustc_hash::FxHashMap;
use std::ops::{Index, IndexMut};
use std::sync::{Arc, OnceLock};

/// Each thread works on a `draft`, whose values it can change until it publishes them for good.
pub struct Table<T> {
    published: Arc<[OnceLock<T>]>,
    own: FxHashMap<InstanceId, T>,
}

impl<T> Table<T> {
    pub fn new(program: &Program) -> Self {
        Self {
            published: program.instances.values().map(|_| OnceLock::new()).collect(),
            own: FxHashMap::default(),
        }
    }

    pub fn draft(&self) -> Self {
        Self { published: self.published.clone(), own: FxHashMap::default() }
    }

    pub fn insert(&mut self, id: InstanceId, value: T) {
        self.own.insert(id, value);
    }

    pub fn publish(self) {
        self.own.into_iter().for_each(|(id, value)| _ = self.published[index(id)].set(value));
    }

    pub fn get(&self, id: InstanceId) -> Option<&T> {
        self.published.get(index(id))?.get().or_else(|| self.own.get(&id))
    }

    /// The published values.
    pub fn iter(&self) -> impl Iterator<Item = (InstanceId, &T)> {
        ids().zip(&*self.published).filter_map(|(id, slot)| Some((id, slot.get()?)))
    }

    /// The same, once no draft is left.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = (InstanceId, &mut T)> {
        let slots = Arc::get_mut(&mut self.published).expect("every draft is published");
        ids().zip(slots).filter_map(|(id, slot)| Some((id, slot.get_mut()?)))
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { published: Arc::new([]), own: FxHashMap::default() }
    }
}

impl<T> Index<InstanceId> for Table<T> {
    type Output = T;

    fn index(&self, id: InstanceId) -> &T {
        self.get(id).expect("an instance comes after those that it calls")
    }
}

impl<T> IndexMut<InstanceId> for Table<T> {
    fn index_mut(&mut self, id: InstanceId) -> &mut T {
        self.own.get_mut(&id).expect("only a draft's own values change")
    }
}

fn index(id: InstanceId) -> usize {
    id.into_raw().into_u32() as usize
}

fn ids() -> impl Iterator<Item = InstanceId> {
    (0..).map(|raw: u32| InstanceId::from_raw(raw.into()))
}
