//! Dropping constraints that another one implies.

use kcs_core::ConstraintId;

use super::draft::Draft;

/// Drops `constraint` if each of its items takes at least as great a share of one other.
pub(super) fn drop_if_implied(draft: &mut Draft<'_>, constraint: ConstraintId) {
    if draft.limit(constraint).is_live && is_implied(draft, constraint) {
        draft.drop_constraint(constraint);
    }
}

fn is_implied(draft: &Draft<'_>, constraint: ConstraintId) -> bool {
    let limit = draft.limit(constraint);
    let mut items = draft.row(constraint);
    let Some(first) = items.next() else { return true };
    let others = draft.column(first).map(|(j, _)| j);
    let mut others: Vec<_> = others.filter(|&j| j != constraint).collect();
    for item in items.chain([first]) {
        let size = if limit.counts { 1 } else { draft.size(item, constraint) };
        others.retain(|&other| {
            u128::from(size) * u128::from(draft.limit(other).room)
                <= u128::from(draft.size(item, other)) * u128::from(limit.room)
        });
        if others.is_empty() {
            return false;
        }
    }
    true
}
