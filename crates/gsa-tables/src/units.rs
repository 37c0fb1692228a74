//! Recognises units of measurement, to tell a line of them from names and from a failed run.

const PREFIXES: [&str; 13] = ["", "p", "n", "u", "µ", "μ", "m", "c", "d", "h", "k", "M", "G"];
const SYMBOLS: &str = "m g s A K mol M Hz N Pa J W Wh V F S T H C Ω ohm Ohm l L t bar eV rad Bq Sv";
const WORDS: &str = "h hr d yr min sec second minute hour day week month year deg degc degf \
    degree celsius kelvin metre meter litre liter gram kilogram ton tonne watt volt joule pascal \
    newton in inch ft feet mi mile lb lbf psi atm cfs gal acre ha rpm mph kph ppm ppb db kcal btu \
    percent pct fraction ratio count unitless dimensionless usd eur gbp per";

pub(crate) fn is_bracketed(cell: &str) -> bool {
    cell.starts_with(['(', '[']) && cell.ends_with([')', ']'])
}

/// Whether `cell` is like `m`, `kg/m3`, `°C`, `%` or `[anything]`.
pub(crate) fn is_unit(cell: &str) -> bool {
    let is_symbol = |word: &str| {
        let mut symbols = PREFIXES.iter().filter_map(|prefix| word.strip_prefix(prefix));
        symbols.any(|symbol| SYMBOLS.split(' ').any(|known| known == symbol))
    };
    let is_word = |word: &str| {
        let word = word.to_lowercase();
        WORDS.split(' ').any(|known| word == known || word.strip_suffix('s') == Some(known))
    };
    let mut words = cell.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    // `2 m` is a value, but `1/s` is a unit.
    let is_value = crate::cell::is_misspelled_number(cell) && !cell.starts_with("1/");
    is_bracketed(cell)
        || !is_value
            && cell.contains(|c: char| c.is_alphabetic() || "%‰°$€£".contains(c))
            && words.all(|word| is_symbol(word) || is_word(word) || word == "Nm")
}
