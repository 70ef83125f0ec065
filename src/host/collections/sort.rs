//! A sort that can be cancelled.

/// Sorts in parts, and tells `poll` of the work on each. It stops at the first error from that.
pub(crate) fn sort_polling<T, K: Ord, E>(
    poll: &mut dyn FnMut(usize) -> Result<(), E>,
    items: &mut [T],
    key: impl Fn(&T) -> K,
) -> Result<(), E> {
    let mut pending = vec![items];
    while let Some(part) = pending.pop() {
        poll(part.len())?;
        if part.len() <= 1 << 18 {
            part.sort_unstable_by_key(&key);
        } else {
            let (low, _, high) = part.select_nth_unstable_by_key(part.len() / 2, &key);
            pending.extend([low, high]);
        }
    }
    Ok(())
}
