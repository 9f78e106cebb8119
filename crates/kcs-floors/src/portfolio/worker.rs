//! One thread's methods, and the choice among them.

use std::sync::Arc;

use kcs_core::Budget;
use rand::SeedableRng;

use super::schedule::Schedule;
use super::standing::Standing;
use crate::Settings;
use crate::heuristic::{Method, Random, Scene, Turn, methods};
use crate::model::{Groups, Part, Program, Record};
use crate::relaxation::Guide;
use crate::tree::Tree;

const CUT_ROUNDS: usize = 60;

/// A turn is this share of the work so far, but at least this much and some passes over the program.
const TURN_SHARE: f64 = 0.04;
const LEAST_TURN: u64 = 500_000;
const TURN_PASSES: u64 = 10;

/// Once nothing has been gained for this share of the work so far, a worker spends half of its time
/// on excursions. Each is this share of the work long, and has about this many turns.
const STUCK: f64 = 0.3;
const EXCURSION_SHARE: f64 = 0.08;
const EXCURSION_TURNS: u64 = 12;

/// The tree's share of all threads' work while it has promise, and otherwise.
const HIGH_SHARE: f64 = 0.6;
const LOW_SHARE: f64 = 0.2;

/// It has promise at its root, once it has closed this much of the gap, and when the last gain
/// came within this share of the work so far.
const GOOD_PROGRESS: f64 = 0.4;
const STALE: f64 = 0.3;

/// A search from nothing, which may settle somewhere better than the record has.
struct Excursion<'a> {
    record: Record<'a>,
    /// The worker's work at which it ends.
    end: u64,
    turn_work: u64,
}

/// The tree, and how far it is ahead of its share of one worker.
struct Prover {
    tree: Option<Tree>,
    threads: usize,
    lead: f64,
}

pub(super) fn plant(program: &Program, budget: &mut Budget<'_>) -> Tree {
    Tree::new(Part::whole(program, budget), CUT_ROUNDS)
}

pub(super) struct Worker<'s, 'a> {
    pub(super) program: &'s Program,
    groups: &'s Groups,
    guide: Arc<Guide>,
    record: Record<'a>,
    methods: Vec<Box<dyn Method>>,
    /// One for the record, and one for excursions.
    schedules: [Schedule; 2],
    excursion: Option<Excursion<'a>>,
    /// The work before which no excursion begins.
    home_until: u64,
    prover: Option<Prover>,
    random: Random,
    pub(super) spent: u64,
    /// The cost when it last fell, and the work by then.
    last_gain: (f64, u64),
}

impl<'s, 'a> Worker<'s, 'a> {
    pub(super) fn new(
        program: &'s Program,
        groups: &'s Groups,
        guide: &Arc<Guide>,
        record: &Record<'a>,
        settings: &Settings,
        index: usize,
    ) -> Self {
        let methods = methods(Scene { program, groups, guide });
        Self {
            program,
            groups,
            guide: Arc::clone(guide),
            record: record.clone(),
            schedules: [(); 2].map(|()| Schedule::new(methods.len())),
            methods,
            excursion: None,
            home_until: 0,
            prover: None,
            random: Random::seed_from_u64(settings.seed ^ (index as u64).rotate_right(16)),
            spent: 0,
            last_gain: (record.cost(), 0),
        }
    }

    /// Gives this worker the tree, which it plants if there is none yet.
    pub(super) fn take_on(&mut self, tree: Option<Tree>, threads: usize) {
        self.prover = Some(Prover { tree, threads, lead: 0.0 });
    }

    pub(super) fn has_finished(&self) -> bool {
        self.prover.iter().flat_map(|prover| &prover.tree).any(Tree::is_finished)
    }

    pub(super) fn exchange(&mut self, standing: &mut Standing<'a>) {
        let mut tree = self.prover.as_mut().and_then(|prover| prover.tree.as_mut());
        if let Some((point, prices)) = tree.as_mut().and_then(|tree| tree.take_news(self.program)) {
            standing.follow(&Arc::new(self.guide.with(self.program, self.groups, point, prices)));
        }
        standing.exchange(&mut self.record, tree.as_deref());
        standing.guide.iter().for_each(|guide| self.guide.clone_from(guide));
    }

    pub(super) fn turn_work(&self, spent: u64) -> u64 {
        (LEAST_TURN + TURN_PASSES * self.program.extent()).max((TURN_SHARE * spent as f64) as u64)
    }

    pub(super) fn take_turn(&mut self, budget: &mut Budget<'_>) {
        let (work, before) = (self.turn_work(self.spent), budget.spent());
        let proving = self.prover.as_mut().filter(|prover| prover.lead < 0.0);
        let is_proving = proving.is_some();
        match proving {
            Some(prover) => {
                let tree = prover.tree.get_or_insert_with(|| plant(self.program, budget));
                budget.lend_at_most(1.0, work, |budget| tree.run(&mut self.record, budget));
            }
            None => self.improve(work, budget),
        }
        budget.spend(100);
        let spent = budget.spent() - before;
        self.spent += spent;
        if self.record.cost() < self.last_gain.0 {
            self.last_gain = (self.record.cost(), self.spent);
        }
        if let Some(prover) = &mut self.prover {
            let progress = prover.tree.as_ref().and_then(|tree| tree.progress(&self.record));
            let has_promise = progress.is_none_or(|progress| progress >= GOOD_PROGRESS)
                || (self.last_gain.1 as f64) < STALE * self.spent as f64;
            let share = if has_promise { HIGH_SHARE } else { LOW_SHARE } * prover.threads as f64;
            prover.lead += spent as f64 * (f64::from(is_proving) - share.min(1.0));
        }
    }

    /// Gives a method its turn, on the record or on an excursion.
    fn improve(&mut self, work: u64, budget: &mut Budget<'_>) {
        self.travel(work);
        let (record, schedule, work) = match &mut self.excursion {
            Some(away) => (&mut away.record, &mut self.schedules[1], away.turn_work),
            None => (&mut self.record, &mut self.schedules[0], work),
        };
        let is_ready = |at: usize| record.copies().is_some() || !self.methods[at].needs_selection();
        let Some(at) = schedule.next(is_ready) else { return };
        let (cost, before, random) = (record.cost(), budget.spent(), &mut self.random);
        let scene = Scene { program: self.program, groups: self.groups, guide: &self.guide };
        self.methods[at].run(&mut Turn { scene, record, random, budget, work });
        schedule.charge(at, (budget.spent() - before).max(work / 8), record.cost() < cost);
        if let Some(away) = &self.excursion {
            self.record.merge(&away.record);
        }
    }

    /// Ends an excursion, or begins one, when it is time to.
    fn travel(&mut self, work: u64) {
        self.excursion.take_if(|away| self.spent >= away.end);
        let idle = self.spent - self.last_gain.1;
        let is_stuck = idle as f64 > STUCK * self.spent as f64 && idle > EXCURSION_TURNS * work / 2;
        let may_leave = self.prover.as_ref().is_none_or(|prover| prover.threads == 1);
        if is_stuck && may_leave && self.record.copies().is_some() && self.spent >= self.home_until
        {
            let least = self.turn_work(0);
            let turn_work =
                least.max((EXCURSION_SHARE * self.spent as f64) as u64 / EXCURSION_TURNS);
            let end = self.spent + EXCURSION_TURNS * turn_work;
            self.home_until = end + EXCURSION_TURNS * turn_work;
            self.excursion = Some(Excursion { record: self.record.emptied(), end, turn_work });
        }
    }
}
