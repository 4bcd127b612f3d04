//! The remarks on the maps and sets in mutable state that are not updated in place.

use super::model::{Note, Remark, RemarkKind};
use super::places::Places;
use crate::facts::Forfeit;
use crate::facts::places::Text;

pub fn describe(places: &Places) -> impl Iterator<Item = Remark> {
    let remark = |&((file, span), forfeit): &(Text, Forfeit)| {
        let message = format!("copies its path, since the place does not own its tree: {}", because(forfeit));
        let blocker =
            if let Forfeit::Use(file, span) = forfeit { Some(places.in_file(file, span)) } else { None };
        let details =
            Vec::from_iter(blocker.map(|at| format!("see `{}` ({}:{})", at.excerpt, at.file, at.line)));
        let note =
            Note { place: places.in_file(file, span), function: None, message, details, related: Vec::new() };
        Remark::new(RemarkKind::Place, note)
    };
    let forfeits = places.outcome.program.owners.forfeits.iter();
    forfeits.filter(|((file, span), _)| places.outcome.is_written(*file, *span)).map(remark)
}

fn because(forfeit: Forfeit) -> &'static str {
    match forfeit {
        Forfeit::Start => "it is not seen to start as `empty`",
        Forfeit::Use(..) => {
            "it is passed on, copied or matched, or gets something other than an update of itself"
        }
        Forfeit::Named => "code that is not followed may name it, or forge it",
        Forfeit::Watched => "a thread, a signal handler or a finaliser may compare or hash its record",
        Forfeit::Exposed => "unknown code may call a function that uses it",
        Forfeit::Read => "an old version of the tree may still be in use",
        Forfeit::Handler => "the program may be interrupted, and a handler could see the update half done",
    }
}
