//! Colours that colour-blind readers can tell apart, from the schemes of Okabe and Ito and of Paul Tol.

pub(in crate::report) type Colour = u32;

pub(super) const INK: Colour = 0x1f2933;
pub(super) const FAINT: Colour = 0x616e7c;
pub(super) const GRID: Colour = 0xe4e7eb;
pub(super) const PAPER: Colour = 0xffffff;

pub(super) const BUSY: Colour = 0x5b9bcb;
pub(super) const SETUP: Colour = 0xf0b429;
pub(super) const BLOCKED: Colour = 0x882255;
pub(super) const WAITING: Colour = 0xe8a2c8;
pub(super) const DOWN: Colour = 0xd55e00;
pub(super) const UNREPAIRED: Colour = 0xeeb78c;
pub(super) const CLOSED: Colour = 0xb4b9bf;
pub(super) const IDLE: Colour = 0xf0f2f4;

pub(in crate::report) const IN_USE: Colour = 0x7b8794;

/// In the order of the marks of a board.
pub(in crate::report) const MARKS: [(&str, Colour); 6] = [
    ("processing", BUSY),
    ("setup", SETUP),
    ("blocked", BLOCKED),
    ("waiting for a resource", WAITING),
    ("closed", CLOSED),
    ("down", DOWN),
];

/// Each for a utilisation below its first figure.
pub(in crate::report) const LOADS: [(f64, &str, Colour); 5] = [
    (0.5, "under 50%", 0xfff7e6),
    (0.7, "50 to 70%", 0xfee0a8),
    (0.85, "70 to 85%", 0xfdb863),
    (0.95, "85 to 95%", 0xe0691e),
    (9.0, "95% or more", 0x9c2f0a),
];

pub(super) fn load_colour(utilisation: f64) -> Colour {
    LOADS.iter().find(|load| (100.0 * utilisation).round() < 100.0 * load.0).unwrap_or(&LOADS[0]).2
}

/// All cool, so that they stand apart from the states.
pub(in crate::report) const JOB_COLOURS: [Colour; 7] =
    [0x77aadd, 0x44bb99, 0xbbe3f7, 0x2f6fa8, 0xa8dcc4, 0x9d9ce0, 0x1d7f74];

const POLICY_COLOURS: [Colour; 12] = [
    0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0xcc79a7, 0x56b4e9, 0x332288, 0x999933, 0x882255, 0x777777, 0x117733,
    0x111111,
];

pub(in crate::report) fn policy_colour(policy: usize) -> Colour {
    POLICY_COLOURS[policy % POLICY_COLOURS.len()]
}

pub(in crate::report) fn css(colour: Colour) -> String {
    format!("#{colour:06x}")
}

/// `strength` 0 is white.
pub(super) fn tint(colour: Colour, strength: f64) -> Colour {
    u32::from_be_bytes(colour.to_be_bytes().map(|part| (255.0 - strength * f64::from(255 - part)) as u8)) & 0xffffff
}

/// The colour for text on `ground`.
pub(super) fn ink_on(ground: Colour) -> Colour {
    let [_, red, green, blue] = ground.to_be_bytes().map(f64::from);
    if 0.3 * red + 0.59 * green + 0.11 * blue > 130.0 { INK } else { PAPER }
}
