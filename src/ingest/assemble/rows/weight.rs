//! The text of a weight, with a decimal point or a decimal comma.

/// The weight, or what follows its quoted text in an error. `has_decimal_comma` says that the times have one.
pub(in crate::ingest::assemble) fn parse_weight(
    text: &str,
    has_decimal_comma: bool,
) -> Result<f64, &'static str> {
    let (whole, fraction) = text.split_once(',').map_or((text, None), |(whole, rest)| (whole, Some(rest)));
    let number = match fraction {
        None if has_decimal_comma && is_grouped(text) => text.replace('.', "").parse(),
        None => text.parse::<f64>(),
        Some(fraction) if !has_decimal_comma && is_group(fraction) && is_first_group(whole) => {
            return Err(
                "may have a decimal comma or count thousands. Write it with a decimal point, or with none",
            );
        }
        Some(fraction) if is_grouped(whole) => format!("{}.{fraction}", whole.replace('.', "")).parse(),
        Some(fraction) => format!("{whole}.{fraction}").parse(),
    };
    match number {
        // Adding 0 turns -0 into 0.
        Ok(weight) if (0.0..=f64::MAX).contains(&weight) => Ok(weight + 0.0),
        Ok(weight) if weight < 0.0 => Err("is a weight below 0"),
        _ => Err("is not a weight: a finite number from 0 up, such as 2.5, is expected"),
    }
}

/// Whether it is a whole number with points between its thousands, as `1.250.000`.
fn is_grouped(text: &str) -> bool {
    text.split_once('.').is_some_and(|(first, rest)| is_first_group(first) && rest.split('.').all(is_group))
}

fn is_group(text: &str) -> bool {
    text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_first_group(text: &str) -> bool {
    text.len() <= 3 && !text.starts_with('0') && text.parse::<u16>().is_ok()
}
