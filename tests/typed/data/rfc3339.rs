// Takes the place of the grammar in the `timestamp` example. No rule of the RFC is retyped.
earley::grammar! {
    #![include = "$EARLEY_CORPUS/rfc/rfc3339.txt"]
    #![start(date-time)]
    #![error]

    date-time -> Timestamp = super => {
        let (((h, m, s), nanosecond), offset) = full_time;
        let utc = (i16::from(h) * 60 + i16::from(m) - offset).rem_euclid(24 * 60);
        if s == 60 && utc != 23 * 60 + 59 {
            return Err("a leap second comes only at 23:59 UTC".into());
        }
        Timestamp { date: full_date, time: (h, m, s), nanosecond, offset }
    };
    full-date -> (u16, u8, u8) = super => {
        let days = days_in(date_fullyear, date_month);
        (date_fullyear, date_month, within(date_mday.span, "day", 1..=days)?)
    };
    full-time -> (((u8, u8, u8), u32), i16) = super => { (partial_time, time_offset) };
    partial-time -> ((u8, u8, u8), u32) = super => {
        ((time_hour, time_minute, time_second), time_secfrac.unwrap_or(0))
    };
    time-offset -> i16 = super => {
        match kind {
            TimeOffsetKind::Z => 0,
            TimeOffsetKind::TimeNumoffset(minutes) => minutes,
        }
    };
    time-numoffset -> i16 = super => {
        let minutes = i16::from(time_hour) * 60 + i16::from(time_minute);
        if sign == TimeNumoffsetSign::Minus { -minutes } else { minutes }
    };

    date-fullyear -> u16;
    date-month   -> u8  = super => { within(span, "month", 1..=12)? };
    time-hour    -> u8  = super => { within(span, "hour", 0..=23)? };
    time-minute  -> u8  = super => { within(span, "minute", 0..=59)? };
    time-second  -> u8  = super => { within(span, "second", 0..=60)? };
    time-secfrac -> u32 = super => { format!("{:0<9.9}", &span[1..]).parse()? };
}
use DateTime as TimestampParser;
