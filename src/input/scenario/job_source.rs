//! Joins the jobs, wherever they come from, to the stages. Cells that have the same jobs share them.

use super::file_stages::{places, reading};
use super::routes::{self, Routes};
use super::{generated_jobs, inline_jobs, stages};
use crate::import::clock::Clock;
use crate::import::roster::{self, Listed};
use crate::import::text;
use crate::import::{self, FileOptions, Flaw, JobFile, PlanRow, StageHint};
use crate::input::fault::{Fault, Read, Within};
use crate::input::keys;
use crate::input::node::{Fields, Kind, Node};
use crate::input::request::Source;
use crate::limits;
use crate::model::{Jobs, Operation, Shop, Time, Work};
use crate::random::{TAILLARD_INSTANCES, taillard};
use crate::study::{Correction, JobSource};
use crate::words::series;
use sha2::{Digest, Sha256};
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::{borrow::Cow, rc::Rc, sync::Arc};

pub(super) struct JobStore<'a> {
    source: &'a Source,
    /// Whether the `jobs` key uses a factor.
    pub jobs_vary: bool,
    /// Lists of jobs are only counted, so that too many are refused before any is built.
    pub is_counting: bool,
    files: HashMap<String, Rc<JobFile>>,
    /// By a digest of all that they depend on; `None` until they are built.
    listed: HashMap<Vec<u8>, Option<Arc<Jobs>>>,
    operations: usize,
    pub readings: Vec<String>,
    pub warnings: Vec<String>,
    pub corrected: BTreeSet<Correction>,
    pub inputs: Vec<PathBuf>,
    pub digest: Sha256,
    /// The seconds in a time unit, where a file settles that.
    pub unit: Option<f64>,
}

/// Jobs as they are listed, and how they get into a shop.
struct Roster<'a> {
    /// Tells them from other lists.
    name: String,
    read: &'a dyn Fn() -> Read<Cow<'a, [Listed]>>,
    stage_of: &'a [usize],
    /// Words a fault in the job of that origin.
    blame: &'a dyn Fn((usize, String)) -> Fault,
}

impl<'a> JobStore<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        let (files, listed, readings, warnings, corrected, digest) = Default::default();
        let (inputs, jobs_vary, is_counting) = (vec![source.path.clone()], false, false);
        let (operations, unit) = (0, None);
        Self {
            source,
            jobs_vary,
            is_counting,
            files,
            listed,
            operations,
            readings,
            warnings,
            corrected,
            inputs,
            digest,
            unit,
        }
    }

    pub(super) fn read(&mut self, fields: Fields, clock: &mut Clock) -> Read<(Shop, JobSource)> {
        let spread = fields.read("spread", |spread| spread.number(0.0..=1.0))?.unwrap_or(0.0);
        let jobs = fields.need("jobs", Ok)?;
        let entries = fields.read("stages", stages::entries)?;
        let own_shop = || -> Read<(Shop, Routes)> {
            let entries = entries.clone().unwrap_or_else(|| routes::stages_named(fields.0));
            if entries.is_empty() {
                // A route that names no stage has a fault of its own.
                routes::written(fields.0)
                    .iter()
                    .try_for_each(|route| routes::Template::read(route, &Shop::default(), clock).map(drop))?;
                return Err(fields
                    .0
                    .fault("`stages` is missing; add it, or give the jobs routes that name the stages"));
            }
            limits::check_size(0, entries.len()).map_err(|cause| jobs.fault(cause))?;
            let shop = stages::shop(&entries, fields, &[], clock)?;
            let routes = fields.read("routes", |node| Routes::read(node, &shop, clock))?.unwrap_or_default();
            Ok((shop, routes))
        };
        if let Some(list) = jobs.as_list() {
            let (shop, routes) = own_shop()?;
            if list.is_empty() {
                return Err(jobs.fault("`jobs` is empty; list at least one"));
            }
            let has_needs = !shop.resources.is_empty() && routes::use_resources(fields.0);
            let roster = Roster {
                name: String::from_iter(
                    // Whether a step's needs can be met depends on the resources and the machines.
                    ["resources", "stages", "stage_defaults"]
                        .iter()
                        .filter_map(|key| fields.get(key).filter(|_| has_needs))
                        .chain(fields.get("routes"))
                        .chain(self.jobs_vary.then_some(jobs))
                        .map(Node::spelling),
                ),
                read: &|| inline_jobs::listed(list, &shop, &routes, clock).map(Cow::Owned),
                stage_of: &Vec::from_iter(0..shop.stages.len()),
                blame: &|(index, cause)| list[index].fault(cause),
            };
            let jobs = self.shared(roster, jobs, &shop, spread, clock)?;
            return Ok((shop, jobs));
        }
        jobs.map("a list of jobs, or one of {file: …}, {taillard: …} and {generate: …}").within(|| "`jobs`")?;
        let source = jobs.fields(&[keys::JOB_SOURCE, keys::FILE]).within(|| "`jobs`")?;
        let given = keys::JOB_SOURCE.iter().filter(|key| source.get(key.name).is_some()).count();
        if given != 1 || source.get("file").is_none() && jobs.as_map().is_some_and(|entries| entries.len() > 1) {
            return Err(jobs.fault(
                "`jobs` takes one of `file`, `taillard` and `generate`, and further keys only with `file`; keep one",
            ));
        }
        if let Some(recipe) = source.get("generate") {
            let (shop, routes) = own_shop()?;
            let reader = generated_jobs::Reader {
                shop: &shop,
                routes: &routes,
                spread,
                clock,
                has_horizon: fields.get("horizon").is_some(),
            };
            let recipe = reader.recipe(recipe).within(|| "`generate`")?;
            return Ok((shop, JobSource::Drawn(Arc::new(recipe))));
        } else if let Some(routes) = fields.get("routes") {
            return Err(routes.fault("the jobs of a file bring their own times, so `routes` has no effect; remove it"));
        }
        let names: Vec<Option<String>> =
            entries.iter().flatten().map(|entry| stages::name_of(entry).map(String::from)).collect();
        let (name, path, file) = self.file(source, &names, clock)?;
        self.unit = self.unit.or(file.unit);
        clock.unit = clock.unit.or(file.unit);
        let stage_of =
            places(&file.stages, &names).map_err(|cause| fields.get("stages").unwrap_or(jobs).fault(cause))?;
        let entries = entries.unwrap_or_else(|| vec![jobs.with(Kind::Map([].into())); file.stages.len()]);
        let mut hints = vec![StageHint::default(); entries.len()];
        file.stages.iter().zip(&stage_of).for_each(|(hint, &stage)| hints[stage] = hint.clone());
        let shop = stages::shop(&entries, fields, &hints, clock)?;
        let roster = Roster {
            name,
            read: &|| Ok(Cow::Borrowed(&file.jobs[..])),
            stage_of: &stage_of,
            blame: &|(line, cause)| {
                Flaw(Some(line), cause)
                    .on_sheet(file.origin.as_ref().and_then(|origin| origin.1.as_deref()))
                    .in_file(&path)
                    .into()
            },
        };
        let jobs = self.shared(roster, jobs, &shop, spread, clock)?;
        Ok((shop, jobs))
    }

    /// Reads the jobs once for all shops in which they come out the same.
    fn shared(&mut self, roster: Roster, node: &Node, shop: &Shop, spread: f64, clock: &Clock) -> Read<JobSource> {
        let is_running = node.as_list().unwrap_or_default().iter().any(|job| job.entry("running").is_some());
        let banks: Vec<_> = shop
            .machines
            .iter()
            .map(|machine| {
                (
                    machine.stage,
                    &machine.name,
                    is_running.then_some((machine.speed, &machine.types, shop.stages[machine.stage].batch)),
                )
            })
            .filter(|_| node.as_list().is_some())
            .collect();
        let types: Vec<_> =
            shop.machines.iter().flat_map(|machine| &machine.setup).map(|setup| setup.types()).collect();
        let stages: Vec<_> = shop.stages.iter().map(|stage| &stage.name).collect();
        let terms = format!("{} {spread} {:?} {banks:?} {types:?} {stages:?}", roster.name, clock.terms());
        let key = Sha256::digest(terms).to_vec();
        let is_counted = match self.listed.get(&key) {
            Some(Some(jobs)) => return Ok(JobSource::Listed(jobs.clone())),
            known => known.is_some(),
        };
        let none_yet = JobSource::Listed(Arc::new(Jobs::new([].into())));
        if is_counted && self.is_counting {
            return Ok(none_yet);
        }
        let listed = (roster.read)()?;
        if !is_counted {
            roster::count(&listed, shop.stages.len()).map_err(roster.blame)?;
            self.operations += listed.iter().map(|job| job.quantity.unwrap_or(1) * job.route.len()).sum::<usize>();
            if self.operations > limits::OPERATIONS {
                return Err(node.fault(format!(
                    "the cells' different job lists pass the limit of {} operations; use fewer levels",
                    limits::OPERATIONS
                )));
            }
        }
        let build = || roster::enrol(&listed, shop, spread, roster.stage_of).map(Arc::new).map_err(roster.blame);
        let jobs = (!self.is_counting).then(build).transpose()?;
        self.corrected.extend(roster::types_copies(&listed, shop).then_some(Correction::Copies));
        self.listed.insert(key, jobs.clone());
        Ok(jobs.map_or(none_yet, JobSource::Listed))
    }

    /// The rows of the plan that a policy names.
    pub(super) fn plan(&mut self, source: Fields, clock: &Clock) -> Read<(PathBuf, Vec<PlanRow>)> {
        let (node, options) = (source.need("file", Ok)?, FileOptions::of(source)?);
        let path = self.source.path.parent().unwrap_or(Path::new("")).join(node.text()?);
        let bytes = import::load(&path).map_err(|cause| node.fault(format!("{}: {cause}", path.display())))?;
        self.digest.update(&bytes);
        self.inputs.push(path.clone());
        let wanted = [source.read("policy", Node::text)?, source.read("cell", Node::text)?];
        let rows = import::read_plan(&bytes, &options, wanted, clock).map_err(|flaw| flaw.in_file(&path))?;
        Ok((path, rows))
    }

    /// A file or a Taillard instance, with a name that tells it from others.
    fn file(
        &mut self,
        source: Fields,
        stages: &[Option<String>],
        clock: &Clock,
    ) -> Read<(String, PathBuf, Rc<JobFile>)> {
        if let Some(number) = source.read("taillard", |number| number.count(1, TAILLARD_INSTANCES))? {
            return Ok((number.to_string(), self.source.path.clone(), Rc::new(taillard_file(number))));
        }
        let (node, options) = (source.need("file", Ok)?, FileOptions::of(source).within(|| "`jobs`")?);
        let named = |item: &Node| Ok(self.source.path.parent().unwrap_or(Path::new("")).join(item.text()?));
        let paths: Vec<PathBuf> = match self.source.text.is_some() || node.as_list().is_some() {
            true => node.one_or_many().iter().map(named).collect::<Read<_>>()?,
            false => vec![self.source.path.clone()],
        };
        if paths.is_empty() || paths.len() > limits::FILES {
            return Err(node.expected(&format!("a file, or a list of at most {}", limits::FILES)));
        }
        let name = format!("{paths:?} {options:?} {stages:?} {:?}", clock.terms());
        if !self.files.contains_key(&name) {
            let mut files = Vec::new();
            for (path, item) in paths.iter().zip(node.one_or_many()) {
                let bytes = import::load(path).map_err(|cause| item.fault(format!("{}: {cause}", path.display())))?;
                self.digest.update(&bytes);
                self.inputs.push(path.clone());
                files.push((path.clone(), bytes));
            }
            let file = import::read(&files, &options, stages, clock).map_err(|error| self.source.with_flags(error))?;
            let names = series(&Vec::from_iter(paths.iter().map(|path| text::file_name(path))), 8);
            super::note(&mut self.readings, reading(&names, &file, stages));
            for warning in &file.warnings {
                super::note(&mut self.warnings, format!("{names}: {warning}"));
            }
            self.corrected.extend(file.has_merged_cells.then_some(Correction::Workbook));
            self.files.insert(name.clone(), Rc::new(file));
        }
        let file = self.files[&name].clone();
        Ok((name, file.origin.as_ref().map_or(&paths[0], |origin| &origin.0).clone(), file))
    }
}

fn taillard_file(number: usize) -> JobFile {
    let times = taillard(number);
    let operation = |(stage, &time): (usize, &f64)| Operation::at(stage, Work::Same(Time::fixed(time)));
    let jobs = times.iter().map(|row| Listed::plain(1, row.iter().enumerate().map(operation).collect())).collect();
    JobFile { stages: vec![StageHint::default(); times[0].len()], jobs, ..JobFile::default() }
}
