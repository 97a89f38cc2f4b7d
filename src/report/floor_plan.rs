//! Lays a shop's stages out on a map, by the ways that the jobs of one run took between them.

use super::board::Board;
use crate::study::PolicyResult;
use std::collections::{BTreeMap, HashMap};

pub(super) const WIDTH: f64 = 800.0;
const MOST_STAGES: usize = 240;
const MOST_COLUMNS: usize = 6;
const MOST_WAYS: usize = 70;
const MOST_MOVES: usize = 30_000;

type Point = (f64, f64);

pub(super) struct FloorPlan {
    /// The width and the height of a stage's box.
    pub size: Point,
    pub height: f64,
    /// Each stage that is shown, with the centre of its box.
    pub stages: Vec<(usize, Point)>,
    /// The busiest last.
    pub ways: Vec<Way>,
    pub all_ways: usize,
}

pub(super) struct Way {
    pub moves: usize,
    /// A curve from the edge of one box, by a control point, to the edge of the other.
    pub curve: [Point; 3],
}

impl FloorPlan {
    pub(super) fn of(board: &Board, result: &PolicyResult) -> Self {
        let count = board.design.stages.len();
        let (mut moves, mut last) = (BTreeMap::<(usize, usize), usize>::new(), HashMap::new());
        // Per stage: how far along their routes its jobs were, and how many they were.
        let mut places = vec![(0, 0); count];
        for visit in board.schedule.trace.visits.iter().take(MOST_MOVES) {
            let stage = board.design.machines[visit.machine].0;
            let before = last.get(&visit.job).copied();
            let step = before.map_or(0, |(_, step): (usize, usize)| step + 1);
            last.insert(visit.job, (stage, step));
            places[stage] = (places[stage].0 + step, places[stage].1 + 1);
            before
                .filter(|before| before.0 != stage)
                .into_iter()
                .for_each(|before| *moves.entry((before.0, stage)).or_default() += 1);
        }
        let mut order = Vec::from_iter(0..count);
        if count > MOST_STAGES {
            order.sort_by(|&a, &b| result.stages[b].utilisation.total_cmp(&result.stages[a].utilisation));
            order.truncate(MOST_STAGES);
            order.sort_unstable();
        }
        let place = |stage: usize| {
            if places[stage].1 == 0 { f64::MAX } else { places[stage].0 as f64 / places[stage].1 as f64 }
        };
        let back = |order: &[usize]| {
            let ranks = HashMap::<usize, usize>::from_iter(order.iter().copied().zip(0..));
            moves.iter().filter(|(way, _)| ranks.get(&way.0) > ranks.get(&way.1)).map(|way| *way.1).sum::<usize>()
        };
        let mut by_place = order.clone();
        by_place.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
        let order = if back(&by_place) < back(&order) { by_place } else { order };
        let is_tangled = 6 * back(&order) > moves.values().sum::<usize>();
        let mut plan = match layers(&order, &moves) {
            _ if is_tangled && (3..=14).contains(&order.len()) => Self::ring(&order),
            layers if layers.len() <= MOST_COLUMNS && layers.iter().all(|layer| layer.len() <= 8) => {
                Self::columns(&layers)
            }
            _ => Self::rows(&order),
        };
        let centres = HashMap::<usize, Point>::from_iter(plan.stages.iter().copied());
        let mut ways = Vec::from_iter(
            moves.iter().filter(|(way, _)| centres.contains_key(&way.0) && centres.contains_key(&way.1)),
        );
        ways.sort_by_key(|way| way.1);
        plan.all_ways = ways.len();
        for (&(from, to), &count) in ways.drain(ways.len().saturating_sub(MOST_WAYS.max(order.len()))..) {
            let curve = plan.curve(centres[&from], centres[&to], moves.contains_key(&(to, from)));
            plan.ways.push(Way { moves: count, curve });
        }
        plan
    }

    fn with(size: Point, height: f64, stages: impl IntoIterator<Item = (usize, Point)>) -> Self {
        Self { size, height, stages: stages.into_iter().collect(), ways: Vec::new(), all_ways: 0 }
    }

    fn ring(order: &[usize]) -> Self {
        let (count, size) = (order.len() as f64, (96.0, 52.0));
        let (across, up) = ((110.0 + 24.0 * count).min(335.0), 60.0 + 16.0 * count);
        let at = |(place, &stage): (usize, &usize)| {
            let (sin, cos) = libm::sincos(std::f64::consts::TAU * place as f64 / count);
            (stage, (WIDTH / 2.0 - across * cos, up + 36.0 - up * sin))
        };
        Self::with(size, 2.0 * up + 76.0, order.iter().enumerate().map(at))
    }

    fn columns(layers: &[Vec<usize>]) -> Self {
        let (pitch, tallest) =
            (((WIDTH - 10.0) / layers.len() as f64).min(190.0), layers.iter().map(Vec::len).max().unwrap_or(1));
        let height = 84.0 * tallest as f64 + 70.0;
        let at = |column: usize, row: usize| {
            let from_middle = |place: usize, count: usize| place as f64 - (count - 1) as f64 / 2.0;
            (
                WIDTH / 2.0 + pitch * from_middle(column, layers.len()),
                height / 2.0 + 84.0 * from_middle(row, layers[column].len()),
            )
        };
        let stages = layers
            .iter()
            .enumerate()
            .flat_map(|(column, layer)| layer.iter().enumerate().map(move |(row, &stage)| (stage, at(column, row))));
        Self::with(((pitch - 36.0).min(112.0), 52.0), height, stages)
    }

    /// Back and forth, as a field is ploughed.
    fn rows(order: &[usize]) -> Self {
        let (columns, tall) = match order.len() {
            ..=10 => (order.len().div_ceil(2), 92.0),
            11..=36 => (MOST_COLUMNS, 88.0),
            37..=80 => (8, 74.0),
            _ => (10, 62.0),
        };
        let pitch = (WIDTH - 20.0) / columns as f64;
        let at = |(place, &stage): (usize, &usize)| {
            let (row, column) = (place / columns, place % columns);
            let column = if row % 2 == 0 { column } else { columns - 1 - column };
            (stage, (10.0 + pitch * (column as f64 + 0.5), 14.0 + tall * (row as f64 + 0.5)))
        };
        let size = ((0.76 * pitch).min(112.0), (0.7 * tall).min(52.0));
        Self::with(size, 28.0 + tall * order.len().div_ceil(columns) as f64, order.iter().enumerate().map(at))
    }

    /// It bends to the right if it shares its way with the opposite flow, and further to pass a box.
    fn curve(&self, from: Point, to: Point, has_opposite: bool) -> [Point; 3] {
        let (across, down) = (to.0 - from.0, to.1 - from.1);
        let is_in = |point: Point, centre: Point| {
            (point.0 - centre.0).abs() < self.size.0 / 2.0 + 3.0 && (point.1 - centre.1).abs() < self.size.1 / 2.0 + 3.0
        };
        let length = across.hypot(down);
        let bent = |bend: f64| {
            [from, ((from.0 + to.0) / 2.0 - bend * down / length, (from.1 + to.1) / 2.0 + bend * across / length), to]
        };
        let hits = |curve: &[Point; 3]| {
            let points = (1..24).map(|step| along(curve, f64::from(step) / 24.0));
            let is_hidden =
                |point: &Point| self.stages.iter().any(|own| own.1 != from && own.1 != to && is_in(*point, own.1));
            points
                .filter(|point| {
                    is_hidden(point)
                        || !(4.0..WIDTH - 4.0).contains(&point.0)
                        || !(4.0..self.height - 4.0).contains(&point.1)
                })
                .count()
        };
        let bends = [if has_opposite { 20.0 } else { 0.0 }, 60.0, 90.0, 120.0, 145.0]
            .into_iter()
            .chain([-60.0, -90.0, -120.0].into_iter().filter(|_| !has_opposite));
        let curve = bends.map(bent).min_by_key(hits).unwrap_or(bent(0.0));
        let steps = || (0..=200).map(|step| f64::from(step) / 200.0);
        let first = steps().find(|&share| !is_in(along(&curve, share), from)).unwrap_or(0.0);
        let last = steps().rfind(|&share| !is_in(along(&curve, share), to)).unwrap_or(1.0);
        // The control point of the part between the two boxes.
        let mix = |of: fn(&Point) -> f64| {
            let [start, control, end] = curve.each_ref().map(of);
            (1.0 - first) * (1.0 - last) * start
                + (first * (1.0 - last) + last * (1.0 - first)) * control
                + first * last * end
        };
        [along(&curve, first), (mix(|point| point.0), mix(|point| point.1)), along(&curve, last)]
    }
}

pub(super) fn along([start, control, end]: &[Point; 3], share: f64) -> Point {
    let mix = |start: f64, control: f64, end: f64| {
        (1.0 - share).powi(2) * start + 2.0 * share * (1.0 - share) * control + share * share * end
    };
    (mix(start.0, control.0, end.0), mix(start.1, control.1, end.1))
}

/// Each stage stands one column after the last of those before it that feed it.
fn layers(order: &[usize], moves: &BTreeMap<(usize, usize), usize>) -> Vec<Vec<usize>> {
    let (mut layers, mut columns) = (Vec::<Vec<usize>>::new(), Vec::<usize>::new());
    for &stage in order {
        let feeders = order.iter().zip(&columns).filter(|(before, _)| moves.contains_key(&(**before, stage)));
        let column = feeders.map(|own| own.1 + 1).max().unwrap_or(0);
        layers.resize_with(layers.len().max(column + 1), Vec::new);
        layers[column].push(stage);
        columns.push(column);
    }
    layers
}
