//! A table of orders, each of which takes the routing of its product or the one under its own id.

use super::keys::Keys;
use super::{Page, Part, page};
use crate::error::Result;
use crate::import::Flaw;
use crate::import::table::{Draft, Frame, Heading, Reading, Role, Rows, Table, Terms, folded, has};
use crate::limits::{OPERATIONS, check_size};
use crate::words::{counted, listing, nearest, quoted};
use std::collections::{BTreeSet, HashSet};

const ORDERS: &str =
    "order orders job jobs demand workorders auftrage auftraege commandes pedidos ordenes ordini заказы 订单";
const CLOSED: &str = "closed cancelled canceled complete completed done finished shipped deleted teco storniert abgeschlossen \
                      erledigt annule termine cerrado cancelado chiuso annullato";

fn ids(table: &Table) -> impl Iterator<Item = &str> + Clone {
    table.drafts.iter().map(|draft| draft.job.id.as_deref().unwrap_or_default())
}

/// The column that names the routings. Counts and dates may match numbered routings by chance, so headers decide first.
fn key_column(frame: &Frame, keys: &Keys, id: Option<&Heading>) -> Option<usize> {
    let rank = |column: usize| {
        let (about, matches) = (&frame.columns[column], keys.matches(frame, column));
        let is_namesake = id.is_some_and(|id| folded(&id.name) == folded(&about.heading.name));
        let is_alike = id.is_some_and(|id| id.role == about.heading.role);
        let may_be = about.words > 0
            || matches!(about.heading.role, Role::Id | Role::Product | Role::Route | Role::Kind)
            || column == 0;
        (matches > 0 && (may_be || is_namesake)).then_some((
            is_namesake,
            about.words > 0,
            is_alike,
            matches,
            std::cmp::Reverse(column),
        ))
    };
    (0..frame.columns.len().min(200)).filter_map(rank).max().map(|best| best.4.0)
}

pub(super) fn find(parts: &[Part], table: &Table) -> Result<Option<usize>> {
    let keys = Keys::of(ids(table));
    let claim = |part: &Part| {
        let has = |roles: &'static [Role]| part.frame.headed(roles).next().is_some();
        let is_named = Heading::of(&part.page.title()).says(ORDERS);
        let has_orders = part.frame.headed(&[Role::Id]).any(|column| part.frame.columns[column].heading.says_job());
        let is_keyed = key_column(&part.frame, &keys, table.id.as_ref()).is_some();
        let signs =
            [is_named, has_orders, has(&[Role::Due, Role::Release]), has(&[Role::Quantity]), has(&[Role::Weight])];
        let is_keyed_by_header = has(&[Role::Product]) && (is_named || has_orders) && table.id.is_some();
        signs.into_iter().filter(|&sign| sign && (is_keyed || is_keyed_by_header)).count()
    };
    let claims = Vec::from_iter(parts.iter().map(claim));
    let best = claims.iter().copied().max().unwrap_or(0);
    match Vec::from_iter((0..parts.len()).filter(|&place| best > 0 && claims[place] == best))[..] {
        [] => Ok(None),
        [only] => Ok(Some(only)),
        ref several => {
            let names = listing(several.iter().map(|&place| parts[place].page.label()), 8);
            let cause =
                format!("the orders could be those of any of {names}; list the tables to read under `sheet` or `file`");
            Err(parts[several[0]].page.blame_file(cause.into()))
        }
    }
}

/// A third table that names the routing of each product: its place, and its columns of products and of routings.
fn link(
    others: &[Part],
    orders: &Frame,
    column: usize,
    keys: &Keys,
    id: Option<&Heading>,
) -> Option<(usize, [usize; 2])> {
    let products = Keys::of(orders.cells(column).map(|cell| cell.text));
    others.iter().enumerate().find_map(|(place, part)| {
        let from = key_column(&part.frame, &products, Some(&orders.columns[column].heading))
            .filter(|&from| part.frame.is_unique(from))?;
        Some((place, [from, key_column(&part.frame, keys, id).filter(|&to| to != from)?]))
    })
}

/// Puts the orders in the place of the table's jobs.
pub(super) fn join(part: &Part, others: &mut Vec<Part>, table: &mut Table, routing: &Page, terms: Terms) -> Result<()> {
    let (frame, options, blame) =
        (&part.frame, &page::within(terms.options, &part.frame, false), |flaw| part.page.blame(flaw));
    let (keys, mut reading) = (Keys::of(ids(table)), Reading::stated(frame, options).map_err(blame)?);
    let product = reading.column(Role::Product).or(frame.headed(&[Role::Product]).next());
    let direct = key_column(frame, &keys, table.id.as_ref());
    let is_by_routing = table.id.as_ref().is_some_and(|id| id.role == Role::Route)
        && direct.is_none_or(|column| frame.columns[column].heading.role != Role::Route);
    let linked = product
        .filter(|_| direct.is_none() || is_by_routing)
        .and_then(|column| link(others, frame, column, &keys, table.id.as_ref()));
    let linked = linked.map(|(place, columns)| (others.remove(place), columns));
    let Some(key) = reading.column(Role::Product).or(direct.filter(|_| linked.is_none())).or(product) else {
        return Ok(());
    };
    reading.roles.retain(|own| own.0 != Role::Product);
    reading.claim_job_figures(frame, options);
    if options.is_open(Role::Id) {
        let _ = reading.claim(frame, Role::Id, Role::Id, |column| {
            frame.is_unique(column) && frame.columns[column].heading.says_job()
        }) || reading
            .claim(frame, Role::Id, Role::Id, |column| frame.is_unique(column) && frame.columns[column].words > 0)
            || reading.claim(frame, Role::Id, Role::Id, |column| frame.columns[column].heading.says_job());
        let is_name = |&column: &usize| {
            (column == key
                || frame.columns[column].heading.role == Role::Unknown
                || frame.columns[column].heading.role == Role::Id)
                && frame.is_unique(column)
        };
        let first = [0, key].into_iter().find(is_name).filter(|_| reading.column(Role::Id).is_none());
        reading.roles.extend(first.map(|column| (Role::Id, column)));
    }
    if reading.column(Role::Id) != Some(key) {
        reading.roles.push((Role::Product, key));
    }
    if options.is_open(Role::Kind) && reading.column(Role::Kind).is_none() {
        reading.roles.extend(product.filter(|&column| column != key).map(|column| (Role::Kind, column)));
    }
    reading.check_quantity(frame, terms.options).map_err(blame)?;
    if table.drafts.iter().any(|draft| !draft.per_unit.is_empty() && draft.quantity.is_none()) {
        reading.check_unnamed_quantity(frame, terms.options).map_err(blame)?;
    }
    let rows = Rows::of(frame, &reading, options, &table.clock).map_err(blame)?;
    let products = linked.as_ref().map(|(link, [from, _])| Keys::of(link.frame.cells(*from).map(|cell| cell.text)));
    // An order with a line for each of several products is so many jobs.
    let has_lines = reading.column(Role::Id).is_some_and(|column| !frame.is_unique(column));
    let (mut drafts, mut taken, mut operations) = (Vec::new(), HashSet::new(), 0);
    for &row in &frame.body {
        let (order, named) = (rows.job(row).map_err(blame)?, frame.cell(row, key).text);
        let through = linked
            .as_ref()
            .zip(products.as_ref())
            .map(|((link, [_, to]), products)| Some(link.frame.cell(link.frame.body[products.find(named)?], *to).text));
        let Some(place) = through.unwrap_or(Some(named)).and_then(|id| keys.find(id)) else {
            let of =
                if reading.column(Role::Id) == Some(key) { String::new() } else { format!(" for {}", quoted(named)) };
            let near =
                nearest(named, ids(table)).map_or(String::new(), |near| format!(" (did you mean {}?)", quoted(near)));
            let cause = format!(
                "order {} has no routing{of} in {}{near}; add one, or remove the order",
                order.id(),
                quoted(&routing.label())
            );
            return Err(blame(Flaw(Some(frame.sheet.line(row)), cause)));
        };
        taken.insert(place);
        operations += table.drafts[place].job.route.len();
        let too_many = (operations > OPERATIONS)
            .then(|| format!("the orders pass the limit of {OPERATIONS} operations; use fewer"));
        too_many
            .map_or(check_size(drafts.len() + 1, table.stages.len()), Err)
            .map_err(|cause| blame(Flaw(Some(frame.sheet.line(row)), cause)))?;
        let kind = reading
            .column(Role::Product)
            .map(|_| if linked.is_some() { named } else { table.drafts[place].job.id.as_deref().unwrap_or(named) });
        let mut draft = routed(order, &table.drafts[place], kind);
        if let Some((id, product)) = draft.job.id.as_mut().zip(kind).filter(|_| has_lines) {
            *id = format!("{id} {product}");
        }
        drafts.push(draft);
    }
    if drafts.iter().any(|order| order.quantity.is_some_and(|quantity| quantity != 1.0)) {
        table.doubt.take().map_or(Ok(()), |doubt| Err(routing.blame(doubt)))?;
    } else {
        table.is_lot = true;
    }
    let unsized_orders =
        Vec::from_iter(drafts.iter().filter(|order| order.quantity.is_none()).flat_map(|order| &order.job.id));
    if reading.column(Role::Quantity).is_some() && !unsized_orders.is_empty() {
        let (page, names) = (quoted(&part.page.label()), listing(unsized_orders, 6));
        table.warnings.push(format!("{page} has no quantity for {names}, so 1 is taken; fill it in"));
    }
    let idle = Vec::from_iter(ids(table).enumerate().filter(|own| !taken.contains(&own.0)).map(|own| own.1));
    if reading.column(Role::Product).is_none() && !idle.is_empty() {
        let (count, names) = (counted(idle.len() as u64, "job"), listing(&idle, 6));
        table
            .warnings
            .push(format!("{} has no row for {count} with a routing, left out: {names}", quoted(&part.page.label())));
    }
    let mut words = rows.in_words();
    words.splice(0..0, table.is_lot.then(|| "each as one lot".into()));
    part.page.tell("orders", &mut words);
    words.extend(linked.iter().map(|link| format!("the products' routings from {}", quoted(&link.0.page.label()))));
    table.words.extend(words);
    table.warnings.extend(
        rows.hidden()
            .into_iter()
            .chain(rows.figures.warning.clone())
            .chain(closed_orders(frame))
            .map(|warning| format!("in {}, {warning}", quoted(&part.page.label()))),
    );
    table.settled.adopt_orders(rows.settled(options));
    (table.drafts, table.clock) = (drafts, rows.figures.clock.clone());
    Ok(())
}

/// An export often holds orders that are no longer to be made.
fn closed_orders(frame: &Frame) -> Option<String> {
    let column = frame.columns.iter().position(|column| column.heading.says("status state statut estado stato"))?;
    let is_closed = |text: &&str| has(CLOSED, &folded(text));
    let closed = Vec::from_iter(frame.cells(column).map(|cell| cell.text).filter(is_closed));
    let (count, marks) = (counted(closed.len() as u64, "order"), listing(BTreeSet::from_iter(&closed), 4));
    (!closed.is_empty())
        .then(|| format!("the jobs include {count} marked {marks}; remove the rows that are not to be made"))
}

/// What the order leaves open, its routing may say.
fn routed(order: Draft, routing: &Draft, product: Option<&str>) -> Draft {
    let (own, mut draft) = (order.job, routing.clone());
    draft.quantity = order.quantity.or(draft.quantity.filter(|_| product.is_none()));
    let job = &mut draft.job;
    (job.id, job.origin, job.due, job.release) =
        (own.id, own.origin, own.due.or(job.due), own.release.max(job.release));
    job.weight = if own.weight == 1.0 { job.weight } else { own.weight };
    job.kind = own.kind.or(job.kind.take()).or(product.map(String::from));
    draft
}
