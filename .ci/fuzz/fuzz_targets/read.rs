//! Feeds any bytes to the reader. A panic, a hang, a large allocation or a malformed graph is a finding.

#![no_main]

libfuzzer_sys::fuzz_target!(init: forgive_contained_panics(), |data: &[u8]| walkrank::fuzz_reader(data));

/// libFuzzer aborts as a panic begins. The reader catches those of the libraries for binary formats and
/// turns them into errors, so they may unwind. One that it failed to catch still aborts.
fn forgive_contained_panics() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let file = panic.location().map_or("", |location| location.file());
        let libraries =
            ["/parquet-", "/brotli-", "/bytes-", "/calamine-", "/cfb-", "/arrow-", "/flatbuffers-"];
        if !libraries.iter().any(|library| file.contains(library)) {
            abort(panic);
        }
    }));
}
