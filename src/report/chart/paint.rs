//! Draws a canvas with plotters, as SVG and as PNG.

use super::canvas::{Canvas, Element, Pen, Point, WIDTH};
use super::palette::{Colour, PAPER};
use ab_glyph::Font;
use plotters::backend::DrawingBackend;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Pixels per unit of the canvas, which makes 300 dots an inch at eight inches wide.
const SCALE: f64 = 3.0;

fn pixel((x, y): Point) -> (i32, i32) {
    ((x * SCALE).round() as i32, (y * SCALE).round() as i32)
}

fn rgb(colour: Colour) -> RGBColor {
    let [_, red, green, blue] = colour.to_be_bytes();
    RGBColor(red, green, blue)
}

fn size(canvas: &Canvas) -> (u32, u32) {
    ((WIDTH * SCALE) as u32, (canvas.height.ceil() * SCALE) as u32)
}

/// `special` draws the shapes that it wants to, and says whether it did.
fn draw<B: DrawingBackend>(
    canvas: &Canvas,
    out: &mut B,
    special: impl Fn(&mut B, &Element) -> bool,
) -> Result<(), String> {
    let ground = Element::Box((0.0, 0.0), (WIDTH, canvas.height.ceil()), PAPER);
    for shape in [&ground].into_iter().chain(&canvas.elements) {
        let drawn = match shape {
            _ if special(out, shape) => Ok(()),
            Element::Box(from, to, colour) => {
                let (from, to) = (pixel(*from), pixel(*to));
                out.draw_rect(from, (to.0.max(from.0 + 1), to.1.max(from.1 + 1)), &rgb(*colour).filled(), true)
            }
            Element::Line(points, width, colour) => out.draw_path(
                points.iter().copied().map(pixel),
                &rgb(*colour).stroke_width((width * SCALE).round() as u32),
            ),
            Element::Area(points, colour) => {
                out.fill_polygon(points.iter().copied().map(pixel), &rgb(*colour).filled())
            }
            Element::Text(text, at, pen) => {
                let style = if pen.bold { FontStyle::Bold } else { FontStyle::Normal };
                // Plotters gives the size as the height of a line.
                let font =
                    FontDesc::new(FontFamily::Name("DejaVu Sans, Verdana, sans-serif"), 1.24 * pen.size * SCALE, style);
                let side = [HPos::Left, HPos::Center, HPos::Right][(2.0 * pen.align) as usize];
                out.draw_text(text, &font.color(&rgb(pen.colour)).pos(Pos::new(side, VPos::Center)), pixel(*at))
            }
        };
        drawn.map_err(|cause| cause.to_string())?;
    }
    out.present().map_err(|cause| cause.to_string())
}

pub(super) fn svg(canvas: &Canvas) -> Result<String, String> {
    let (mut text, (width, height)) = (String::new(), size(canvas));
    draw(canvas, &mut SVGBackend::with_string(&mut text, (width, height)), |_, _| false)?;
    let shown = format!("width=\"{WIDTH}\" height=\"{}\" stroke-linejoin=\"round\"", canvas.height.ceil());
    Ok(text.replacen(&format!("width=\"{width}\" height=\"{height}\""), &shown, 1))
}

pub(super) fn png(canvas: &Canvas) -> Result<Vec<u8>, String> {
    let (width, height) = size(canvas);
    let (mut pixels, mut file) = (vec![0; 3 * width as usize * height as usize], Vec::new());
    draw(canvas, &mut BitMapBackend::with_buffer(&mut pixels, (width, height)), |out, shape| {
        match shape {
            Element::Text(text, at, pen) => letters(out, text, *at, *pen),
            Element::Line(points, width, colour) => {
                points.windows(2).for_each(|ends| stroke(out, ends[0], ends[1], *width, *colour))
            }
            _ => return false,
        }
        true
    })?;
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::Filter::Up);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: 11_811, yppu: 11_811, unit: png::Unit::Meter }));
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(&pixels))
        .map_err(|cause| cause.to_string())?;
    Ok(file)
}

/// Plotters' own bitmap text drops each letter's side bearing, which spaces words unevenly.
fn letters(out: &mut BitMapBackend, text: &str, (x, y): Point, pen: Pen) {
    let (font, mut x) = (pen.font(), x - pen.align * pen.width(text));
    let scale = (pen.size * SCALE) as f32 * font.height_unscaled() / font.units_per_em().unwrap_or(2048.0);
    for c in text.chars() {
        let place = ab_glyph::point((x * SCALE) as f32, ((y + 0.3 * pen.size) * SCALE).round() as f32);
        if let Some(glyph) = font.outline_glyph(font.glyph_id(c).with_scale_and_position(scale, place)) {
            let corner = glyph.px_bounds().min;
            glyph.draw(|right, down, cover| {
                dot(out, (corner.x as i32 + right as i32, corner.y as i32 + down as i32), pen.colour, cover.into())
            });
        }
        x += pen.advance(c);
    }
}

/// Plotters' own thick lines are not smoothed, and spike at sharp corners.
fn stroke(out: &mut BitMapBackend, from: Point, to: Point, width: f64, colour: Colour) {
    let centre = |point| (f64::from(pixel(point).0), f64::from(pixel(point).1));
    let ((x0, y0), (x1, y1), reach) = (centre(from), centre(to), width * SCALE / 2.0 + 0.5);
    let (dx, dy) = (x1 - x0, y1 - y0);
    for y in (y0.min(y1) - reach) as i32..=(y0.max(y1) + reach) as i32 {
        let x_at = |y: f64| x0 + dx * ((y - y0) / dy).clamp(0.0, 1.0);
        let (a, b) = if dy == 0.0 { (x0, x1) } else { (x_at(f64::from(y) - reach), x_at(f64::from(y) + reach)) };
        for x in (a.min(b) - reach) as i32..=(a.max(b) + reach) as i32 {
            let (px, py) = (f64::from(x) - x0, f64::from(y) - y0);
            let along = ((px * dx + py * dy) / (dx * dx + dy * dy).max(1e-9)).clamp(0.0, 1.0);
            let (ex, ey) = (px - along * dx, py - along * dy);
            dot(out, (x, y), colour, reach - (ex * ex + ey * ey).sqrt());
        }
    }
}

fn dot(out: &mut BitMapBackend, at: (i32, i32), colour: Colour, cover: f64) {
    if cover > 0.0 {
        _ = out.draw_pixel(at, rgb(colour).mix(cover.min(1.0)).to_backend_color());
    }
}
