//! What several passes need to know of the typed tree, or of the settings. Nothing here changes a program.

pub mod accesses;
mod arity;
mod callbacks;
mod captures;
mod effects;
mod endings;
mod forfeit;
mod frames;
mod identity;
mod item_map;
mod iterators;
pub mod places;
mod spared;
mod switches;
mod unseen;

pub use accesses::UPDATES;
pub use arity::MAX_ARGUMENTS;
pub use callbacks::{Callbacks, MAX_FOR_A_COPY, Receiver};
pub use captures::{Capture, Closed, Obstacle};
pub use endings::Endings;
pub use forfeit::Forfeit;
pub use frames::Frames;
pub use identity::Identities;
pub use item_map::{CallSite, ItemMap};
#[cfg(test)]
pub use iterators::ITERATORS;
pub use iterators::Iterator;
pub use spared::{Regions, Spared};
pub use switches::{Switch, Switches};
pub use unseen::Unseen;
