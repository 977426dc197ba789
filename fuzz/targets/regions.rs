//! Any BED gives regions that a scope takes, or an error.

#![no_main]

use motifdfa::{Budget, ErrorKind, RegionFile, Scope};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    match RegionFile::read(data, &Budget::new(1 << 20)) {
        Ok(file) => file.record_names().for_each(|name| {
            assert!(!file.regions(name).is_empty());
            Scope::default().set_regions(file.regions(name).iter().cloned()).unwrap();
        }),
        Err(error) => assert!(matches!(error.kind(), ErrorKind::Format | ErrorKind::Limit)),
    }
});
