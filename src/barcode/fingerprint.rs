//! A hash of a whole result.

use super::Barcode;
use crate::host::{hash_of, hash_words};

impl Barcode {
    /// A number that the same computation always gives, and that two results with different bars
    /// or cycles all but never share. It takes one pass over the result. Saving may change it.
    pub fn fingerprint(&self) -> u64 {
        let store = &*self.0;
        let records = store.records.iter().map(|record| {
            let span = record.span();
            hash_of(&(record.group(), span.birth, span.death, record.place()))
        });
        let stamps = store.timeline.stamps.iter();
        let stamps =
            stamps.map(|stamp| hash_of(&(stamp.step, stamp.complex, stamp.time.to_bits())));
        let layers = store.cells.layers.iter().flat_map(|layer| {
            [&layer.names.words[..], layer.boundaries.all_faces(), layer.chains.all_faces()]
        });
        let words = layers.chain(store.bar_lists.iter().map(|words| &words[..])).map(hash_words);
        let labels = store.legend.labels.iter().map(|labels| labels.hash());
        let deferred = store.deferred.iter().map(|deferred| deferred.hash());
        let parts = records.chain(stamps).chain(words).chain(labels).chain(deferred);
        parts.fold(u64::from(self.field()), |hash, part| hash_of(&(hash, part)))
    }
}
