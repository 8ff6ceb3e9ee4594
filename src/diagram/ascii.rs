//! ASCII for terminals that have nothing else.

/// Groups of characters, each with its stand-in.
const STAND_INS: [(&str, char); 22] = [
    ("─▔╌·−", '-'),
    ("│▏▕┊", '|'),
    ("━═", '='),
    ("┃║█▇▆■", '#'),
    ("╍…", '~'),
    ("╏┆▃▄▅░", ':'),
    ("▁", '_'),
    ("╭╮▂", '.'),
    ("╰╯", '\''),
    ("┌┐└┘├┤┬┴┼┏┓┗┛┳┻┣┫╔╗╚╝╤╧✓", '+'),
    ("╱", '/'),
    ("╲", '\\'),
    ("▼↓▾", 'V'),
    ("▲↑▴", '^'),
    ("▶►▸→»›", '>'),
    ("◀◄◂←«", '<'),
    ("●◆", '*'),
    ("○◇°", 'o'),
    ("×✗", 'x'),
    ("✎", '"'),
    ("‖", '|'),
    ("∞", '8'),
];

/// The ASCII stand-in for a character that the program itself draws with. Any other stays as it is.
pub fn ascii(symbol: char) -> char {
    if symbol.is_ascii() {
        return symbol;
    }
    STAND_INS.iter().find(|(group, _)| group.contains(symbol)).map_or(symbol, |&(_, stand_in)| stand_in)
}
