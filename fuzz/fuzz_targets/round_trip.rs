//! Any small code that is read can be written, with its file as a comment, and reads back the same.
#![no_main]

use korkin::formats::{self, Format, ReadOptions, WriteOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(codes) = formats::parse(bytes, &ReadOptions::new()) else { return };
    let code = codes[0].code();
    if !(1..64).contains(&code.matrix().rows()) || code.matrix().columns() > 256 {
        return;
    }
    for format in [Format::MatrixMarket, Format::Dense, Format::Alist, Format::Qc, Format::Rows, Format::Split] {
        let bare = WriteOptions::new().format(format).role(code.role());
        for options in [bare.clone(), bare.comment(String::from_utf8_lossy(bytes))] {
            let Ok(written) = formats::write(code, &options) else {
                assert_eq!(format, Format::Qc);
                continue;
            };
            let back = formats::parse(written.bytes(), &ReadOptions::new()).unwrap().remove(0);
            let back = back.code();
            assert_eq!((back.matrix(), back.role(), back.punctured()), (code.matrix(), code.role(), code.punctured()));
        }
    }
});
