//! JPEG files.

/// Whether the file starts with a chain of segments, as chance would not make it.
pub(super) fn is_plausible(bytes: &[u8]) -> bool {
    let named = matches!(bytes.get(6..10), Some(b"JFIF" | b"Exif"));
    named || markers(bytes).take_while(|&marker| marker != START_OF_SCAN).any(|marker| marker == 0xC4)
}

/// Whether the file reaches its end marker. Decoders paint the rest of a cut file grey, and say nothing.
pub(super) fn is_whole(bytes: &[u8]) -> bool {
    markers(bytes).any(|marker| marker == END_OF_IMAGE)
}

const START_OF_SCAN: u8 = 0xDA;
const END_OF_IMAGE: u8 = 0xD9;

fn markers(mut rest: &[u8]) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        loop {
            rest = &rest[memchr::memchr(0xFF, rest)? + 1..];
            match *rest {
                [0 | 1 | 0xD0..=0xD8 | 0xFF, ..] => {}
                [END_OF_IMAGE, ..] => return Some(END_OF_IMAGE),
                [marker, high, low, ..] => {
                    rest = rest.get(1 + usize::from(u16::from_be_bytes([high, low]))..)?;
                    return Some(marker);
                }
                _ => return None,
            }
        }
    })
}
