//! The rules of RFC 5234 appendix B.1, which every grammar may use without defining them.

pub(crate) const CORE_RULES: &str = include_str!("core_rules.abnf");

/// Whether `name` is that of an implied rule.
pub(crate) fn is_core_rule(name: &str) -> bool {
    const NAMES: [&str; 16] = [
        "ALPHA", "BIT", "CHAR", "CR", "CRLF", "CTL", "DIGIT", "DQUOTE", "HEXDIG", "HTAB", "LF",
        "LWSP", "OCTET", "SP", "VCHAR", "WSP",
    ];
    NAMES.iter().any(|core| core.eq_ignore_ascii_case(name))
}
