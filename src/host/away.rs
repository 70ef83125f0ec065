//! Hands a whole job to a thread of our own, while the caller's thread only reports progress.
//!
//! Scoped threads must not be started from the host's thread: Rust would give it a handle that is
//! never freed, which leak checkers report.

use super::pulse::INTERVAL;
use super::{Progress, Stage, Watch, Work, memory};
use std::ops::ControlFlow;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

pub(crate) const THREAD_NAME: &str = "zz worker";

struct Board {
    progress: Progress,
    is_cancelled: bool,
    is_done: bool,
}

struct Shared(Mutex<Board>, Condvar);

impl Shared {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Wakes the caller however the job ends.
struct Farewell(Arc<Shared>);

impl Drop for Farewell {
    fn drop(&mut self) {
        self.0.board().is_done = true;
        self.0.1.notify_all();
    }
}

/// Runs `job` on `data` under the caller's memory cap. The thread has let go of `data` on return.
/// If no thread can be started, the outcome is `None`.
pub(super) fn run<D: Send + Sync + 'static, T: Send + 'static>(
    data: &Arc<D>,
    watch: &mut Watch,
    job: impl FnOnce(&D, &mut Watch) -> Work<T> + Send + 'static,
) -> Option<Work<T>> {
    if !memory::has_room_for_threads(1) {
        return None;
    }
    let progress = Progress { stage: Stage::Finish, done: 0, total: 0 };
    let board = Board { progress, is_cancelled: false, is_done: false };
    let shared = Arc::new(Shared(Mutex::new(board), Condvar::new()));
    let (farewell, data, allowance) = (Farewell(shared.clone()), data.clone(), memory::remaining());
    let work = move || {
        let (_scope, shared) = (memory::Scope::enter(allowance), farewell.0.clone());
        let relay = move |progress| {
            let mut board = shared.board();
            board.progress = progress;
            if board.is_cancelled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let _farewell = farewell;
        (job(&data, &mut Watch::new(Box::new(relay))), memory::remaining())
    };
    let thread = std::thread::Builder::new().name(THREAD_NAME.into()).spawn(work).ok()?;

    let mut asked = Ok(());
    while asked.is_ok() {
        let waited = shared.1.wait_timeout_while(shared.board(), INTERVAL, |board| !board.is_done);
        let board = waited.unwrap_or_else(PoisonError::into_inner).0;
        if board.is_done {
            break;
        }
        let Progress { stage, done, total } = board.progress;
        drop(board);
        asked = watch.report(stage, done, total);
    }
    shared.board().is_cancelled = true;
    let (outcome, left) = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    memory::set_remaining(left);
    Some(asked.and(outcome))
}
