//! Cuts what the firmware sends into replies.

/// Removes the first whole reply from `bytes`, and returns it with its line feed. A line feed
/// inside a definite-length block, such as `#14abcd`, ends nothing.
pub(super) fn take_reply(bytes: &mut Vec<u8>) -> Option<Vec<u8>> {
    let (mut length, mut is_quoted) = (0, false);
    loop {
        length += 1;
        match *bytes.get(length - 1)? {
            b'\n' => return Some(bytes.drain(..length).collect()),
            b'"' => is_quoted = !is_quoted,
            b'#' if !is_quoted => length += block_length(&bytes[length..])?,
            _ => {}
        }
    }
}

/// [`take_reply`], as text and without the line feed.
pub(super) fn take_line(bytes: &mut Vec<u8>) -> Option<String> {
    let reply = take_reply(bytes)?;
    Some(String::from_utf8_lossy(&reply[..reply.len() - 1]).into_owned())
}

/// How many of the bytes after a `#` belong to a block; `None` until its header has arrived.
fn block_length(bytes: &[u8]) -> Option<usize> {
    let digits = char::from(*bytes.first()?).to_digit(10).unwrap_or(0) as usize;
    let data = String::from_utf8_lossy(bytes.get(1..1 + digits)?).parse::<usize>();
    Some(data.map_or(0, |data| 1 + digits + data))
}

#[test]
fn a_reply_ends_at_a_line_feed_outside_any_block() {
    let replies: [&[u8]; 4] = [
        b"1;#15\n!\"\xff\n;2\n",
        b"-113,\"#19\"\n",
        b"#H1F\n",
        b"#10\n",
    ];
    let mut arrived = Vec::new();
    let taken = replies.concat().into_iter().filter_map(|byte| {
        arrived.push(byte);
        take_reply(&mut arrived)
    });
    assert_eq!(taken.collect::<Vec<_>>(), replies);
}
