//! The one place where the library starts threads.

use super::{memory, placing};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, TryLockError, TryLockResult};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

pub(crate) const THREAD_NAME: &str = "zz worker";

/// The address space that a thread takes as it starts: its stack, and with glibc a new arena.
const ROOM_TO_START: usize = if cfg!(all(unix, target_env = "gnu")) { 160 << 20 } else { 8 << 20 };

/// How long a thread waits without sleeping. One that is woken may have to share the processor of
/// its waker for some milliseconds, which is as long as many tasks take.
pub(super) const WATCH: Duration = Duration::from_millis(4);

/// Whether something comes true soon.
pub(super) fn watch(is_true: impl Fn() -> bool) -> bool {
    let mut start = None;
    while !is_true() {
        if start.get_or_insert_with(Instant::now).elapsed() >= WATCH {
            return false;
        }
        std::thread::yield_now();
    }
    true
}

pub(super) fn is_free<T>(attempt: TryLockResult<T>) -> bool {
    !matches!(attempt, Err(TryLockError::WouldBlock))
}

/// Waiting keeps a processor busy, and short rounds have little use for more helpers than this.
const MOST_WAITING: usize = 3;

type Help<'a> = &'a (dyn Fn() + Sync);

#[derive(Default)]
struct Roster {
    /// The threads that will look for a place again.
    hired: usize,
    /// How many more of them the round has a place for.
    places: usize,
    is_dismissed: bool,
}

/// What a crew shares with its threads. It is not on the caller's stack, which a callback may switch.
#[derive(Default)]
struct Board {
    roster: Mutex<Roster>,
    /// Counts the changes of the roster that a waiting thread must see.
    changes: AtomicUsize,
    /// The work of the round. A thread keeps this locked for reading while it is at it.
    help: RwLock<Option<Help<'static>>>,
    /// Locked while threads are started, so that none ends before it has been moved.
    starting: Mutex<()>,
}

impl Board {
    fn roster(&self) -> MutexGuard<'_, Roster> {
        self.roster.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn announce(&self, change: impl FnOnce(&mut Roster)) {
        let mut roster = self.roster();
        change(&mut roster);
        self.changes.fetch_add(1, Relaxed);
    }

    fn set_help(&self, help: Option<Help<'static>>) {
        watch(|| is_free(self.help.try_write()));
        *self.help.write().unwrap_or_else(PoisonError::into_inner) = help;
    }

    /// The life of a thread. It ends where it would have to sleep, as a new one gets to work sooner.
    fn serve(&self) {
        let mut is_patient = true;
        loop {
            let mut roster = self.roster();
            if roster.places > 0 {
                roster.places -= 1;
                let help = self.help.read().unwrap_or_else(PoisonError::into_inner);
                drop(roster);
                help.inspect(|help| help());
                is_patient = true;
            } else if is_patient && !roster.is_dismissed && roster.hired <= MOST_WAITING {
                let seen = self.changes.load(Relaxed);
                drop(roster);
                is_patient = watch(|| self.changes.load(Relaxed) != seen);
            } else {
                roster.hired -= 1;
                drop(roster);
                return drop(self.starting.lock());
            }
        }
    }
}

/// Ends a round, even in a panic: no more threads join it, and those that have are waited for.
struct Round<'a>(&'a Board);

impl Drop for Round<'_> {
    fn drop(&mut self) {
        self.0.roster().places = 0;
        self.0.set_help(None);
    }
}

/// Threads that stay from one round of work to the next, if that comes soon. Starting and joining
/// one takes as long as a short round does. All have exited once this is dropped.
#[derive(Default)]
pub(super) struct Crew {
    board: Option<Arc<Board>>,
    threads: Vec<JoinHandle<()>>,
}

impl Crew {
    /// Runs `own` on this thread, while up to `helpers` others each run `help`. One that cannot be
    /// started, or that comes after `own` has returned, is left out.
    ///
    /// [`std::thread::scope`] would give the host's thread a handle that is never freed, which leak
    /// checkers report.
    #[allow(unsafe_code)]
    pub fn with_helpers(&mut self, helpers: usize, help: Help, own: impl FnOnce()) {
        if helpers == 0 {
            return own();
        }
        let board = self.board.get_or_insert_default().clone();
        let _round = Round(&board);
        // SAFETY: `_round` takes `help` back before this returns, and waits for all that have read it.
        board.set_help(Some(unsafe { std::mem::transmute::<Help, Help<'static>>(help) }));
        let mut missing = 0;
        board.announce(|roster| {
            roster.places = helpers;
            missing = helpers.saturating_sub(roster.hired);
        });
        self.hire(&board, missing);
        own();
    }

    fn hire(&mut self, board: &Arc<Board>, count: usize) {
        self.threads.extract_if(.., |thread| thread.is_finished()).for_each(join);
        self.threads.reserve(count);
        let _starting = board.starting.lock();
        // A failed allocation in a starting thread would end the process. Those that have just been
        // started may not have taken their room yet.
        for _ in (1..=count).take_while(|new| memory::has_room(new.saturating_mul(ROOM_TO_START))) {
            let own = board.clone();
            board.roster().hired += 1;
            let Ok(thread) = Builder::new().name(THREAD_NAME.into()).spawn(move || own.serve())
            else {
                return board.roster().hired -= 1;
            };
            placing::move_aside(&thread);
            self.threads.push(thread);
        }
    }
}

fn join(thread: JoinHandle<()>) {
    drop(thread.join());
}

impl Drop for Crew {
    fn drop(&mut self) {
        if let Some(board) = &self.board {
            board.announce(|roster| roster.is_dismissed = true);
        }
        self.threads.drain(..).for_each(join);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    #[test]
    fn a_panic_does_not_pass_until_the_helpers_have_left_their_work() {
        let (started, ended) = (Barrier::new(3), AtomicUsize::new(0));
        let help = || {
            started.wait();
            std::thread::sleep(Duration::from_millis(30));
            ended.fetch_add(1, Relaxed);
        };
        let mut crew = Crew::default();
        let round = || crew.with_helpers(2, &help, || panic!("{:?}", started.wait()));
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(round)).is_err());
        assert_eq!(ended.load(Relaxed), 2);
    }

    #[test]
    fn each_round_gets_its_helpers_whether_earlier_ones_have_stayed_or_gone() {
        let (mut crew, mut rng) = (Crew::default(), fastrand::Rng::with_seed(3));
        for _ in 0..60 {
            let helpers = rng.usize(..=2 * MOST_WAITING);
            let (all, count) = (Barrier::new(helpers + 1), AtomicUsize::new(0));
            let meet = || {
                all.wait();
                count.fetch_add(1, Relaxed);
            };
            crew.with_helpers(helpers, &meet, meet);
            assert_eq!(count.load(Relaxed), helpers + 1);
            std::thread::sleep(WATCH * rng.u32(..3));
        }
        let board = crew.board.clone().unwrap();
        drop(crew);
        assert_eq!((board.roster().hired, Arc::strong_count(&board)), (0, 1));
    }
}
