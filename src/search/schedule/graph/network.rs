//! A shop as a disjunctive graph: chains of operations, the machines that each may have, and setups between them.
//! Times are whole grains.

use std::sync::Arc;

pub(in crate::search) type Grains = i32;

#[derive(Clone, Default)]
pub(in crate::search) struct Network {
    /// Job after job, each in the order of its route.
    pub tasks: Vec<Task>,
    pub jobs: Vec<Chain>,
    pub machines: Vec<Station>,
    /// The number of classes of jobs that setups tell apart.
    pub classes: usize,
}

#[derive(Clone)]
pub(in crate::search) struct Task {
    pub job: usize,
    /// Each machine that may run it, with the time there.
    pub options: Vec<(usize, Grains)>,
    /// Its job's release, or the transport from the task before.
    pub lag: Grains,
    pub class: usize,
    /// In place of the machine's.
    pub setup: Option<Grains>,
}

#[derive(Clone)]
pub(in crate::search) struct Chain {
    pub tasks: std::ops::Range<usize>,
    /// Added to its end in the longest path, which turns the makespan into a greatest lateness.
    pub tail: Grains,
}

#[derive(Clone, Default)]
pub(in crate::search) struct Station {
    pub ready: Grains,
    /// A row for each class before and then one for none, of a time for each class after.
    pub setups: Option<Arc<[Grains]>>,
    /// The row that holds before its first task.
    pub first_row: usize,
    pub sets_up_ahead: bool,
}

impl Network {
    pub(super) fn has_setups(&self) -> bool {
        self.machines.iter().any(|own| own.setups.is_some()) || self.tasks.iter().any(|task| task.setup.is_some())
    }

    pub(in crate::search) fn mean_time(&self) -> f64 {
        (self.tasks.iter().map(|task| f64::from(task.options[0].1)).sum::<f64>() / self.tasks.len() as f64).max(1.0)
    }

    pub(super) fn has_choices(&self) -> bool {
        self.tasks.iter().any(|task| task.options.len() > 1)
    }

    /// What must pass before a task starts: from the end of its job's last one, and from that of the machine's. With no
    /// task `before` it on the machine, that is the number of tasks.
    #[inline(always)]
    pub(super) fn gaps(&self, machine: usize, before: usize, task: usize) -> (Grains, Grains) {
        let (station, own) = (&self.machines[machine], &self.tasks[task]);
        let (row, ready) =
            self.tasks.get(before).map_or((station.first_row, station.ready), |before| (before.class, 0));
        let listed = || station.setups.as_ref().map_or(0, |table| table[row * self.classes + own.class]);
        let setup = own.setup.unwrap_or_else(listed);
        (own.lag + if station.sets_up_ahead { 0 } else { setup }, ready + setup)
    }

    /// No plan has a shorter longest path. A job needs its own work, all machines together need all work, and one machine
    /// needs that which only it can do, even if it could break a task off (Jackson's preemptive schedule).
    pub(in crate::search) fn bound(&self) -> Grains {
        let least = |task: usize| self.tasks[task].options.iter().map(|option| option.1).min().unwrap_or(0);
        let (mut bound, mut own) = (0, vec![Vec::new(); self.machines.len()]);
        let mut groups = std::collections::BTreeMap::<Vec<usize>, Vec<[Grains; 3]>>::new();
        for chain in &self.jobs {
            let length =
                chain.tasks.clone().map(|task| self.tasks[task].lag + least(task)).sum::<Grains>() + chain.tail;
            let mut head = 0;
            for task in chain.tasks.clone() {
                let (options, time) = (&self.tasks[task].options, least(task));
                head += self.tasks[task].lag + time;
                let entry = [head - time, time, length - head];
                match options[..] {
                    [(only, _)] => own[only].push([entry[0].max(self.machines[only].ready), time, entry[2]]),
                    _ => groups.entry(options.iter().map(|option| option.0).collect()).or_default().push(entry),
                }
            }
            bound = bound.max(length);
        }
        let all = Vec::from_iter(own.iter().chain(groups.values()).flatten().copied());
        let shared = groups.iter().map(|(machines, tasks)| shared_bound(tasks, machines.len()));
        shared
            .chain([shared_bound(&all, self.machines.len())])
            .chain(own.into_iter().map(preemptive))
            .fold(bound, Grains::max)
    }
}

/// Of tasks as head, time and tail. Each machine that is used waits for one head, and is followed by one tail.
fn shared_bound(tasks: &[[Grains; 3]], machines: usize) -> Grains {
    let sorted = |field: usize| {
        let mut values = Vec::from_iter(tasks.iter().map(|task| i64::from(task[field])));
        values.sort_unstable();
        values
    };
    let mut sum = tasks.iter().map(|task| i64::from(task[1])).sum::<i64>();
    let by_count = sorted(0).into_iter().zip(sorted(2)).zip(1..=machines as i64).map(|((head, tail), used)| {
        sum += head + tail;
        (sum + used - 1) / used
    });
    by_count.min().unwrap_or(0) as Grains
}

fn preemptive(mut tasks: Vec<[Grains; 3]>) -> Grains {
    tasks.sort_unstable_by(|a, b| b.cmp(a));
    let (mut now, mut bound, mut ready) = (0, 0, std::collections::BinaryHeap::new());
    while let Some([head, time, tail]) = tasks.pop() {
        now = now.max(head);
        ready.push((tail, time));
        let next = tasks.last().map_or(Grains::MAX, |task| task[0]);
        while now < next
            && let Some((tail, left)) = ready.pop()
        {
            let stint = left.min(next - now);
            now += stint;
            if stint < left { ready.push((tail, left - stint)) } else { bound = bound.max(now + tail) }
        }
    }
    bound
}
