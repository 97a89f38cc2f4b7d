//! Several tables that describe one shop, as an ERP system exports them: routings, orders, work centres and
//! changeovers, on the sheets of a workbook or in files of their own.

mod centres;
mod changeovers;
mod keys;
mod matrices;
mod orders;
mod page;

use super::table::{self, Frame, Reading, Role, Shape, Terms};
use super::{Flaw, JobFile, sheets};
use crate::error::{Error, Result};
use crate::words::listing;
pub(super) use page::Page;

/// A page that holds a table.
struct Part<'a> {
    page: &'a Page<'a>,
    frame: Frame<'a>,
}

/// `None` if the pages do not belong together.
pub(super) fn read(pages: &[Page], terms: Terms) -> Result<Option<JobFile>> {
    // A failed export leaves an empty file, and the rest may well run without it.
    if let Some(page) = pages.iter().find(|page| page.sheet.name.is_none() && page.sheet.rows() == 0) {
        return Err(page.blame("is empty; export it again, or leave it out".into()));
    }
    let terms = Terms { has_other_tables: true, ..terms };
    let framed = |page| Some(Part { page, frame: Frame::of(Page::sheet(page), terms.options).ok()? });
    let mut parts = Vec::from_iter(pages.iter().filter_map(framed).filter(|part| part.frame.columns.len() > 1));
    let (count, framed_pages) = (parts.len(), Vec::from_iter(parts.iter().map(|part| part.page)));
    if count < 2 {
        return Ok(None);
    }
    page::check_columns(&parts, terms.options)?;
    let changeovers = Vec::from_iter(parts.extract_if(.., |part| changeovers::is_table(&part.frame)));
    let (routing, mut table) = match matrices::find(&parts) {
        Some((times, machines)) => {
            let table = matrices::table(&parts[times], &parts[machines], terms)?;
            let page = parts[times].page;
            [times.max(machines), times.min(machines)].into_iter().for_each(|place| drop(parts.remove(place)));
            (page, table)
        }
        None => {
            matrices::check_unpaired(&parts)?;
            let Some(place) = find_routing(&parts, terms) else { return Ok(None) };
            let Part { page, frame } = parts.remove(place);
            let options = page::within(terms.options, &frame, true);
            (page, table::read(&page.sheet, Terms { options: &options, ..terms }).map_err(|flaw| page.blame(flaw))?)
        }
    };
    routing.own(&mut table.words, &mut table.warnings);
    let centres = centres::find(&parts, &table).map(|(place, column)| (parts.remove(place), column));
    if let Some((part, column)) = &centres {
        centres::count(part, *column, &mut table, terms).map_err(|flaw| part.page.blame(flaw))?;
    }
    let (mut origin, mut listed) = (routing, None);
    if let Some(place) = orders::find(&parts, &table)? {
        let part = parts.remove(place);
        orders::join(&part, &mut parts, &mut table, routing, terms)?;
        (origin, listed) = (part.page, Some(part));
    }
    for part in &changeovers {
        changeovers::apply(part, listed.as_ref(), &mut table, terms).map_err(|flaw| part.page.blame(flaw))?;
    }
    if parts.len() + 1 == count {
        return Ok(None);
    }
    let used = |page: &&Page| {
        !parts.iter().any(|part| std::ptr::eq(part.page, *page))
            && framed_pages.iter().any(|own| std::ptr::eq(*own, *page))
    };
    let unused = Vec::from_iter(pages.iter().filter(|page| !used(page) && page.sheet.rows() > 0));
    if let Some(page) = unused.iter().find(|page| page.sheet.name.is_none()) {
        return Err(page.blame(page::UNPLACED.into()));
    } else if !unused.is_empty() {
        let names = listing(unused.iter().flat_map(|page| &page.sheet.name), 12);
        table.words.push(format!("sheets left out: {names}"));
        let has_figures = unused.iter().any(|page| sheets::has_figures(&page.sheet));
        table.warnings.extend(has_figures.then(|| {
            format!("nothing is read from {names}, where no routings, orders, work centres or changeovers are found")
        }));
    }
    let has_merged_cells = pages.iter().any(|page| page.sheet.has_merged_cells);
    let file = JobFile::of(table, terms.clock).map_err(|flaw| origin.blame(flaw))?;
    Ok(Some(JobFile { has_merged_cells, origin: Some((origin.path.into(), origin.sheet.name.clone())), ..file }))
}

/// The one table with the best claim to hold the times.
fn find_routing(parts: &[Part], terms: Terms) -> Option<usize> {
    let claim = |part: &Part| -> Result<usize, Flaw> {
        let options = page::within(terms.options, &part.frame, true);
        let (terms, mut frame) = (Terms { options: &options, ..terms }, Frame::of(&part.page.sheet, &options)?);
        let reading = Reading::shaped(&mut frame, terms)?;
        let is_timed = frame.columns.iter().any(|column| {
            let says_time = column.heading.says_time() || column.heading.says_setup() && column.figures > 0;
            says_time && column.heading.role != Role::Due && column.heading.role != Role::Release
        });
        let has = |roles: &'static [Role]| frame.headed(roles).next().is_some();
        let is_per_centre =
            frame.headed(&[Role::Stage]).any(|column| frame.is_unique(column)) && !has(&[Role::Step, Role::Product]);
        let begins_with_centre =
            frame.headed(&[Role::Stage]).next() == Some(0) && !has(&[Role::Step, Role::Product, Role::Id]) && !is_timed;
        let has_counts = frame.columns.iter().any(centres::is_count);
        Ok(match reading.shape {
            _ if !reading.stages.is_empty() => 6,
            _ if begins_with_centre && has_counts => 0,
            Shape::Jobs | Shape::Operations if is_per_centre && has_counts => 0,
            Shape::Operations if is_per_centre => 1,
            Shape::Operations if !is_timed => 2,
            Shape::Jobs => {
                let stages = reading.complete(&mut frame, terms)?.stages;
                let is_work = |stage: &table::StageColumns| frame.columns[stage.low].heading.is_work();
                2 + stages.iter().filter(|stage| is_work(stage)).count().min(2)
            }
            _ => 5,
        })
    };
    let claims = Vec::from_iter(parts.iter().map(|part| claim(part).unwrap_or(1)));
    let best = claims.iter().copied().max().filter(|&best| best > 1)?;
    let mut places = (0..parts.len()).filter(|&place| claims[place] == best);
    places.next().filter(|_| places.next().is_none())
}

/// For files that were named together and cannot be joined.
pub(super) fn unjoined(pages: &[Page]) -> Error {
    let names = listing(pages.iter().map(Page::label), 12);
    pages[0].blame_file(format!(
        "{names} do not fit together: one of them must hold the times, and the others orders, work centres or changeovers \
         with the same ids; put jobs of one kind in one table, or name the time with `columns: {{time: …}}`"
    ).into())
}
