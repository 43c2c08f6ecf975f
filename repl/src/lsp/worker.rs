//! The thread that checks files, the latest to be asked for first. It must not know the protocol.

use super::problems::{self, Problem};
use peri_kernel::Name;
use peri_syntax::Span;
use peri_theories::editing::{Checked, Event, Observer, Opening, Running};
use peri_theories::loader::{Loader, ReadError, Workspace};
use std::collections::{HashMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};

/// Counts the changes that the server has passed on.
pub type Revision = u64;

#[derive(Clone)]
pub struct Check {
    /// That of the document.
    pub path: PathBuf,
    /// The same, or the label of a built-in theory.
    pub known_as: PathBuf,
}

pub enum Order {
    /// The last of the `checks` is done first.
    Change { revision: Revision, buffer: Option<(PathBuf, Option<Arc<str>>)>, checks: Vec<Check> },
    /// For the imports of a file whose names are wanted.
    Open(PathBuf, Sender<Option<Arc<Opening>>>),
}

/// An item that is done.
pub struct Finished {
    pub span: Span,
    /// A script has none.
    pub checked: Option<Arc<Checked>>,
    pub problems: Vec<Problem>,
}

pub enum News {
    Loading(Name),
    Opened(Arc<Opening>, Vec<Problem>),
    Finished(Vec<Finished>),
    Running(Running),
    Done,
    /// With the line at fault, counted from 1.
    Failed(usize, String),
}

pub struct Update {
    pub path: PathBuf,
    /// The latest that the check has taken in.
    pub revision: Revision,
    pub news: News,
}

/// The items of one file that have problems, since printing goals takes longer than checking nothing.
type Worded = Vec<(Arc<Checked>, Vec<Problem>)>;

/// Runs until no more orders can come.
pub fn work(loader: &mut Loader, orders: &Receiver<Order>, tell: &dyn Fn(Update)) {
    let (mut workspace, mut revision) = (Workspace::new(loader), 0);
    let (mut inbox, mut queue) = (VecDeque::new(), Vec::<Check>::new());
    let mut worded = HashMap::<PathBuf, Worded>::new();
    loop {
        inbox.extend(orders.try_iter());
        match (inbox.pop_front(), queue.last()) {
            (Some(Order::Change { revision: latest, buffer, checks }), _) => {
                revision = latest;
                if buffer.as_ref().is_none_or(|(path, text)| text.is_none() || !worded.contains_key(path)) {
                    workspace.forget_disk();
                }
                if let Some((path, text)) = buffer {
                    queue.retain(|it| it.path != path);
                    worded.retain(|other, _| text.is_some() || *other != path);
                    workspace.set_buffer(path, text);
                }
                queue.retain(|old| checks.iter().all(|new| new.path != old.path));
                queue.extend(checks);
            }
            (Some(Order::Open(path, reply)), _) => {
                drop(reply.send(guarded(&mut workspace, |it| it.open(&path, &mut ())).ok().flatten()));
            }
            (None, Some(Check { path, known_as })) => {
                let tell = |news| tell(Update { path: path.clone(), revision, news });
                let earlier = worded.remove(path).unwrap_or_default();
                let mut reporter = Reporter::new(&tell, orders, &mut inbox, earlier);
                let outcome = guarded(&mut workspace, |it| it.check(known_as, &mut reporter));
                reporter.flush();
                worded.insert(path.clone(), reporter.worded);
                match outcome {
                    Ok(false) => continue,
                    Ok(true) => tell(News::Done),
                    Err(error) => tell(News::Failed(error.at.map_or(1, |(line, _)| line), error.reason)),
                }
                queue.pop();
            }
            (None, None) => {
                drop(guarded(&mut workspace, |it| {
                    it.sweep();
                    Ok(())
                }));
                let Ok(order) = orders.recv() else { return };
                inbox.push_back(order);
            }
        }
    }
}

/// An item that panics has a report of its own. This is for all that lies around the items.
fn guarded<T>(
    workspace: &mut Workspace<'_>,
    work: impl FnOnce(&mut Workspace<'_>) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    catch_unwind(AssertUnwindSafe(|| work(workspace))).unwrap_or_else(|_| {
        workspace.forget_disk();
        Err(ReadError::new("".as_ref(), "internal error: this file made Peri panic; please report it"))
    })
}

struct Reporter<'a> {
    tell: &'a dyn Fn(News),
    orders: &'a Receiver<Order>,
    inbox: &'a mut VecDeque<Order>,
    opening: Option<Arc<Opening>>,
    /// Those that took no time are passed on together.
    finished: Vec<Finished>,
    earlier: Worded,
    worded: Worded,
}

impl<'a> Reporter<'a> {
    fn new(
        tell: &'a dyn Fn(News),
        orders: &'a Receiver<Order>,
        inbox: &'a mut VecDeque<Order>,
        earlier: Worded,
    ) -> Self {
        Reporter { tell, orders, inbox, opening: None, finished: Vec::new(), earlier, worded: Vec::new() }
    }

    fn flush(&mut self) {
        if !self.finished.is_empty() {
            (self.tell)(News::Finished(std::mem::take(&mut self.finished)));
        }
    }

    fn problems(
        &mut self,
        opening: &Opening,
        checked: &Arc<Checked>,
        reports: &[peri_theories::Report],
    ) -> Vec<Problem> {
        if reports.is_empty() {
            return Vec::new();
        }
        let problems: Vec<Problem> = match self.earlier.iter().find(|(old, _)| old.is_same_run(checked)) {
            Some((old, known)) => {
                known.iter().map(|it| it.moved(old.item.span.start, checked.item.span.start)).collect()
            }
            None => reports.iter().flat_map(|report| problems::of_report(&opening.source, report)).collect(),
        };
        // What a missing import excuses is no problem now, but may be one once the import is gone.
        if !reports.iter().any(crate::diagnostic::is_blocked) && opening.reports.is_empty() {
            self.worded.push((checked.clone(), problems.clone()));
        }
        problems
    }
}

impl Observer for Reporter<'_> {
    fn tell(&mut self, event: Event) {
        match (event, self.opening.clone()) {
            (Event::Loading(name), _) => (self.tell)(News::Loading(name)),
            (Event::Opened(opening), _) => {
                if !opening.reports.is_empty() {
                    self.earlier.clear();
                }
                (self.tell)(News::Opened(opening.clone(), problems::of_opening(&opening)));
                self.opening = Some(opening);
            }
            (Event::Running(running), _) => {
                self.flush();
                (self.tell)(News::Running(running));
            }
            (Event::Checked(checked, reports), Some(opening)) => {
                let problems = self.problems(&opening, &checked, &reports);
                self.finished.push(Finished { span: checked.item.span, checked: Some(checked), problems });
            }
            (Event::Decided(report), Some(opening)) => {
                let placed = opening.script.iter().map(|files| problems::of_script(files, &report));
                self.finished.extend(placed.map(|(span, problems)| Finished { span, checked: None, problems }));
            }
            (_, None) => {}
        }
    }

    fn goes_on(&mut self) -> bool {
        self.inbox.extend(self.orders.try_iter());
        self.inbox.is_empty()
    }
}
