//! Which RFC a source is, and which RFCs it cites.

/// How far into a document its header reaches, in lines.
pub(super) const HEADER_LINES: usize = 60;

/// The number in the first `RFC 3986` or `rfc3986` of `text`.
pub(crate) fn rfc_number(text: &str) -> Option<u32> {
    rfc_numbers(text).first().copied()
}

/// The same for all of them, each once where it is repeated.
pub(super) fn rfc_numbers(text: &str) -> Vec<u32> {
    let text = text.to_ascii_lowercase();
    let number = |rest: &str| leading_number(rest.trim_start_matches([' ', '-']));
    let mut numbers: Vec<_> = text.split("rfc").skip(1).filter_map(number).collect();
    numbers.dedup();
    numbers
}

/// The number in a name that is nothing but `rfc3986`, `RFC3986` or `RFC-3986`.
pub(crate) fn named_number(name: &str) -> Option<u32> {
    let (start, rest) = name.split_at_checked(3)?;
    let digits = rest.strip_prefix('-').unwrap_or(rest);
    let is_number = digits.bytes().all(|byte| byte.is_ascii_digit());
    digits
        .parse()
        .ok()
        .filter(|_| is_number && start.eq_ignore_ascii_case("rfc"))
}

fn leading_number(text: &str) -> Option<u32> {
    text.split(|c: char| !c.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}

/// The number of the RFC that a source is, from its header, or else from its file name.
pub(crate) fn own_number(file_name: &str, text: &str) -> Option<u32> {
    let mut header = text.lines().take(HEADER_LINES);
    header
        .find_map(|line| leading_number(line.strip_prefix("Request for Comments:")?.trim_start()))
        .or_else(|| rfc_number(file_name.rsplit(['/', '\\']).next()?))
}

/// The number of the RFC that `[label]` stands for in a document's list of references.
pub(crate) fn cited_number(document: &str, label: &str) -> Option<u32> {
    let start = format!("\n\n   [{label}]");
    let entry = document.rsplit_once(&start)?.1.split("\n\n").next()?;
    // The title, which may name other RFCs, stands in quotes before the number.
    rfc_number(&entry.rsplit_once('"')?.1.replace('\n', " "))
}
