//! Numbers with a decimal point or a decimal comma, and perhaps with their thousands grouped.

/// What a table writes before decimals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
}

impl Mark {
    /// The mark that the first cell with only one reading has. If every cell with a mark has two,
    /// and the separator does not settle it, gives the first of them with its line.
    pub(super) fn of<'a>(
        cells: impl Iterator<Item = (usize, &'a str)>,
        separator: u8,
    ) -> Result<Self, (usize, &'a str)> {
        let mut doubtful = None;
        for (line, text) in cells.filter(|cell| cell.1.contains(['.', ','])) {
            match (Self::Point.parse(text), Self::Comma.parse(text)) {
                (Some(_), None) => return Ok(Self::Point),
                (None, Some(_)) => return Ok(Self::Comma),
                (Some(_), Some(_)) if separator == b';' || text.contains(',') => {
                    doubtful = doubtful.or(Some((line, text)))
                }
                _ => {}
            }
        }
        doubtful.map_or(Ok(Self::Point), Err)
    }

    pub(super) fn parse(self, text: &str) -> Option<f64> {
        if self == Self::Point
            && let Ok(number) = text.parse()
        {
            return Some(number);
        }
        let (mark, grouping) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let text = text.replace('\u{2212}', "-");
        let text = text.trim_end_matches(['%', '°']).trim_end();
        let (whole, decimals) =
            text.split_once(mark).map_or((text, None), |(whole, rest)| (whole, Some(rest)));
        let groups: Vec<&str> =
            whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}']).collect();
        let lead = groups[0].trim_start_matches(['-', '+']);
        let is_grouped = (1..=3).contains(&lead.len())
            && !lead.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
        if groups.len() > 1 && !is_grouped {
            return None;
        }
        decimals
            .map_or(groups.concat(), |decimals| format!("{}.{decimals}", groups.concat()))
            .parse()
            .ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cells: &[&str], separator: u8) -> Option<Vec<Option<f64>>> {
        let mark = Mark::of(cells.iter().map(|text| (1, *text)), separator).ok()?;
        Some(cells.iter().map(|text| mark.parse(text)).collect())
    }

    #[test]
    fn one_clear_cell_settles_the_others() {
        assert_eq!(read(&["1,234", "0,5"], b';'), Some(vec![Some(1.234), Some(0.5)]));
        assert_eq!(read(&["1,234", "2.5"], b';'), Some(vec![Some(1234.0), Some(2.5)]));
        assert_eq!(
            read(&["1.234", "6.151.447"], b';'),
            Some(vec![Some(1234.0), Some(6_151_447.0)])
        );
    }

    #[test]
    fn a_table_with_two_readings_is_refused() {
        assert_eq!(read(&["1,234", "7"], b'\t'), None);
        assert_eq!(read(&["1.234", "7"], b';'), None);
        assert_eq!(read(&["1.234"], b','), Some(vec![Some(1.234)]));
    }

    #[test]
    fn mixed_marks_do_not_parse() {
        assert_eq!(read(&["2.5", "2,5"], b';'), Some(vec![Some(2.5), None]));
    }
}
