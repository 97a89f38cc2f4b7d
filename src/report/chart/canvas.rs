//! A chart as a list of shapes, laid out by the measured width of its text.

use super::palette::{Colour, FAINT, INK, policy_colour};
use crate::report::words::plain;
use ab_glyph::{Font, FontRef};
use std::sync::LazyLock;

pub(super) const WIDTH: f64 = 800.0;
pub(super) const MARGIN: f64 = 18.0;
pub(super) const RIGHT: f64 = WIDTH - MARGIN;

pub(super) type Point = (f64, f64);

pub(super) enum Element {
    Box(Point, Point, Colour),
    Line(Vec<Point>, f64, Colour),
    Area(Vec<Point>, Colour),
    /// Centred on its point from top to bottom.
    Text(String, Point, Pen),
}

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub size: f64,
    pub bold: bool,
    pub colour: Colour,
    /// The share of the text that lies left of its point.
    pub align: f64,
}

pub(super) const LABEL: Pen = Pen { size: 12.0, bold: false, colour: INK, align: 0.0 };
pub(super) const SMALL: Pen = Pen { size: 11.0, colour: FAINT, ..LABEL };

static FONTS: LazyLock<[FontRef; 2]> = LazyLock::new(|| {
    [dejavu::sans::regular(), dejavu::sans::bold()]
        .map(|bytes| FontRef::try_from_slice(bytes).expect("the built-in font is sound"))
});

impl Pen {
    pub(super) fn centred(self) -> Self {
        Self { align: 0.5, ..self }
    }

    pub(super) fn right(self) -> Self {
        Self { align: 1.0, ..self }
    }

    pub(super) fn font(self) -> &'static FontRef<'static> {
        &FONTS[usize::from(self.bold)]
    }

    pub(super) fn advance(self, c: char) -> f64 {
        let (font, glyph) = (self.font(), self.font().glyph_id(c));
        // A viewer takes a missing letter from another font, where it may be a full square.
        if glyph.0 == 0 {
            self.size
        } else {
            self.size * f64::from(font.h_advance_unscaled(glyph) / font.units_per_em().unwrap_or(2048.0))
        }
    }

    pub(super) fn width(self, text: &str) -> f64 {
        text.chars().map(|c| self.advance(c)).sum()
    }

    pub(super) fn widest(self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> f64 {
        texts.into_iter().map(|text| self.width(text.as_ref())).fold(0.0, f64::max)
    }

    /// Cut in the middle if need be, since long names tend to differ at their ends.
    pub(super) fn fitted(self, text: &str, room: f64) -> String {
        if self.width(text) <= room + 0.01 {
            return text.into();
        }
        let part = |letters: &mut dyn Iterator<Item = char>, share: f64| -> Vec<char> {
            let mut left = share * (room - self.advance('…'));
            letters
                .take_while(|&c| {
                    left -= self.advance(c);
                    left >= 0.0
                })
                .collect()
        };
        let (head, tail) = (part(&mut text.chars(), 0.62), part(&mut text.chars().rev(), 0.38));
        head.into_iter().chain(['…']).chain(tail.into_iter().rev()).collect()
    }

    pub(super) fn wrapped(self, text: &str, room: f64, most: usize) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_inclusive([' ', '_']) {
            let is_last = lines.len() == most;
            match lines.last_mut() {
                Some(line) if is_last || self.width(line) + self.width(word.trim_end()) <= room => line.push_str(word),
                _ => lines.push(word.into()),
            }
        }
        lines.iter().map(|line| self.fitted(line.trim_end(), room)).collect()
    }
}

pub(super) enum Swatch {
    Policy(usize),
    Fill(Colour),
    Rule(Colour),
    Level(Colour),
    Pointer(Colour),
}

/// Filled from the top down; `height` is how far.
pub(super) struct Canvas {
    pub elements: Vec<Element>,
    pub height: f64,
}

impl Canvas {
    pub(super) fn titled(title: &str, subtitle: &str) -> Self {
        let mut canvas = Self { elements: Vec::new(), height: MARGIN - 4.0 };
        for (text, pen) in
            [(title, Pen { size: 15.0, bold: true, ..LABEL }), (subtitle, Pen { colour: FAINT, ..LABEL })]
        {
            for line in pen.wrapped(text, RIGHT - MARGIN, 2) {
                canvas.text(&line, (MARGIN, canvas.height + 0.75 * pen.size), pen);
                canvas.height += 1.5 * pen.size;
            }
        }
        canvas.height += 10.0;
        canvas
    }

    pub(super) fn text(&mut self, text: &str, at: Point, pen: Pen) {
        self.elements.push(Element::Text(plain(text), at, pen));
    }

    pub(super) fn fill(&mut self, from: Point, to: Point, colour: Colour) {
        self.elements.push(Element::Box(from, to, colour));
    }

    pub(super) fn line(&mut self, points: impl IntoIterator<Item = Point>, width: f64, colour: Colour) {
        self.elements.push(Element::Line(points.into_iter().collect(), width, colour));
    }

    /// Each policy has a shape as well as a colour, for print in grey.
    pub(super) fn marker(&mut self, (x, y): Point, radius: f64, policy: usize) {
        let (corners, turn, grow) =
            [(24, 0.0, 1.0), (4, 0.125, 1.25), (3, 0.0, 1.35), (4, 0.0, 1.3), (3, 0.5, 1.35)][policy % 5];
        let corner = |index: i32| libm::sincos(std::f64::consts::TAU * (turn + f64::from(index) / f64::from(corners)));
        let points = (0..corners).map(corner).map(|(sin, cos)| (x + grow * radius * sin, y - grow * radius * cos));
        self.elements.push(Element::Area(points.collect(), policy_colour(policy)));
    }

    pub(super) fn dot(&mut self, centre: Point, radius: f64, colour: Colour) {
        self.elements.push(Element::Area(circle(centre, radius, 12).collect(), colour));
    }

    pub(super) fn ring(&mut self, centre: Point, radius: f64, colour: Colour) {
        self.line(circle(centre, radius, 32), 1.6, colour);
    }

    /// A small triangle that points down at `at`.
    pub(super) fn pointer(&mut self, (x, y): Point, colour: Colour) {
        self.elements.push(Element::Area(vec![(x, y), (x - 3.5, y - 6.0), (x + 3.5, y - 6.0)], colour));
    }

    /// In rows above the plot, so that it never covers data.
    pub(super) fn legend<'a>(&mut self, entries: impl IntoIterator<Item = (&'a str, Swatch)>) {
        let mut x = MARGIN;
        for (name, swatch) in entries {
            let name = LABEL.fitted(name, 340.0);
            if x + 24.0 + LABEL.width(&name) > RIGHT {
                (x, self.height) = (MARGIN, self.height + 19.0);
            }
            let y = self.height + 7.0;
            match swatch {
                Swatch::Policy(policy) => {
                    self.line([(x, y), (x + 18.0, y)], 1.7, policy_colour(policy));
                    self.marker((x + 9.0, y), 3.6, policy);
                }
                Swatch::Fill(colour) => self.fill((x + 4.0, y - 6.0), (x + 18.0, y + 6.0), colour),
                Swatch::Rule(colour) => self.line([(x + 13.0, y - 7.0), (x + 13.0, y + 7.0)], 1.7, colour),
                Swatch::Level(colour) => self.line([(x, y), (x + 18.0, y)], 1.0, colour),
                Swatch::Pointer(colour) => self.pointer((x + 13.0, y + 3.0), colour),
            }
            self.text(&name, (x + 24.0, y), LABEL);
            x += 40.0 + LABEL.width(&name);
        }
        self.height += if x > MARGIN { 26.0 } else { 0.0 };
    }

    /// Names down the left side, `step` apart from the current height on. Gives where the plot can start.
    pub(super) fn row_labels(&mut self, names: &[impl AsRef<str>], step: f64) -> f64 {
        let pen = Pen { size: LABEL.size.min(step - 2.0), ..LABEL };
        let room = pen.widest(names).min(290.0);
        for (row, name) in names.iter().enumerate() {
            self.text(
                &pen.fitted(name.as_ref(), room),
                (MARGIN + room, self.height + step * (row as f64 + 0.5)),
                pen.right(),
            );
        }
        MARGIN + room + 12.0
    }
}

fn circle((x, y): Point, radius: f64, corners: u32) -> impl Iterator<Item = Point> {
    let turns =
        (0..=corners).map(move |corner| libm::sincos(std::f64::consts::TAU * f64::from(corner) / f64::from(corners)));
    turns.map(move |(sin, cos)| (x + radius * sin, y - radius * cos))
}
