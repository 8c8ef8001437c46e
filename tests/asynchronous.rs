//! Async code gets the items that the iterator gives, and the search lives no longer than its reader.

use futures_lite::future::{block_on, poll_once};
use futures_lite::{Stream, StreamExt};
use kanren::asynchronous::{AsyncQuery, Job, MAX_AHEAD, Results};
use kanren::lists::{membero, permutationo};
use kanren::prelude::*;
use kanren::{CancelToken, Error};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// Turns a hang into a failure. No test that passes waits for it.
const PATIENCE: Duration = Duration::from_secs(60);

defrel! {
    fn never() { never() }

    fn from(least: u32, n: u32) { conde!(n == least, from(least + 1, n)) }

    fn counted(count: &AtomicUsize, n: u32) {
        from(0, n);
        predicate!(|n| count.fetch_add(1, SeqCst) == n as usize)
    }

    fn panicking_at(bound: u32, n: u32) { from(0, n); predicate!(|bound, n| is_below(bound, n)) }

    #[tabled]
    fn endless_table(n: u32) { from(0, n); n < 0 }
}

fn collect<I>(results: Results<I>) -> Vec<Result<I, Error>> {
    block_on(results.collect())
}

fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "the condition never came to hold");
        thread::yield_now();
    }
}

/// Hears from a query once it is searching, and is disconnected when the query is dropped.
struct Watch(mpsc::Receiver<()>);

impl Watch {
    fn start(
        build: impl FnOnce() -> Query<'static, u32> + Send + 'static,
    ) -> (Results<u32>, Watch) {
        let (sender, receiver) = mpsc::sync_channel(1);
        let query = AsyncQuery::new(|| build().on_progress(1, move |_| _ = sender.try_send(())));
        let results = query.values();
        receiver.recv_timeout(PATIENCE).expect("the search starts");
        (results, Watch(receiver))
    }

    fn expect_dropped(self) {
        let start = Instant::now();
        while self.0.recv_timeout(PATIENCE) != Err(RecvTimeoutError::Disconnected) {
            assert!(start.elapsed() < PATIENCE, "the query is still alive");
        }
    }
}

fn agrees<T: Logic + Send + PartialEq + std::fmt::Debug>(build: fn() -> Query<'static, T>) {
    assert_eq!(collect(AsyncQuery::new(build).answers()), Vec::from_iter(build()));
    assert_eq!(collect(AsyncQuery::new(build).values()), Vec::from_iter(build().values()));
}

fn digits() -> Query<'static, u32> {
    run!(|n| membero(n, [1, 2, 3]))
}

fn why_no_thread(results: Results<u32>) -> String {
    match collect(results).as_slice() {
        [Err(error @ Error::NoThread { .. })] => error.to_string(),
        items => panic!("expected only `NoThread`, found {items:?}"),
    }
}

#[test]
fn the_items_are_those_of_the_iterator() {
    agrees::<Vec<u8>>(|| run!(|p| permutationo([1, 2, 3, 4, 5], p)));
    agrees::<u32>(|| run!(|_n| fail()));
    agrees::<u32>(|| run!(40, |n| from(0, n)).breadth_first());
}

#[test]
fn the_end_comes_however_full_the_buffer_is() {
    for count in MAX_AHEAD - 2..MAX_AHEAD + 2 {
        let query = AsyncQuery::new(move || run!(count, |n| from(0, n)));
        assert_eq!(collect(query.values()), Vec::from_iter((0..count as u32).map(Ok)));
    }
}

#[test]
fn the_stream_is_send_and_unpin_and_stays_ended() {
    fn portable<S: Stream + Send + Sync + Unpin + 'static>(stream: S) -> S {
        stream
    }
    let mut values = portable(AsyncQuery::new(digits).values());
    let items = [(); 5].map(|()| block_on(values.next()));
    assert_eq!(items, [Some(Ok(1)), Some(Ok(2)), Some(Ok(3)), None, None]);
}

#[test]
fn answers_cross_threads_even_if_their_values_cannot() {
    #[derive(Logic, Debug, PartialEq)]
    struct Local(Rc<u8>);

    let answers = AsyncQuery::new(|| run!(|local| local == Local(7))).answers();
    assert_eq!(collect(answers)[0].as_ref().unwrap().value(), Ok(Local(Rc::new(7))));
}

#[test]
fn the_search_runs_only_so_far_ahead() {
    for taken in [0, 1, 50] {
        let count = Arc::new(AtomicUsize::new(0));
        let query = AsyncQuery::over(Arc::clone(&count), |count| run!(|n| counted(count, n)));
        let mut values = query.values();
        wait_until(|| count.load(SeqCst) >= MAX_AHEAD);
        for n in 0..taken {
            assert!(count.load(SeqCst) <= n + MAX_AHEAD);
            assert_eq!(block_on(values.next()), Some(Ok(n as u32)));
        }
        drop(values);
        wait_until(|| Arc::strong_count(&count) == 1);
        assert!(count.load(SeqCst) <= taken + MAX_AHEAD);
    }
}

#[test]
fn dropping_the_stream_ends_a_search_that_finds_nothing() {
    // With no memory limit, only the drop can end them.
    let builds: [fn() -> Query<'static, u32>; 4] = [
        || run!(|_n| never()),
        || run!(|_n| never()).breadth_first(),
        || run!(|_n| not!(never())),
        || run!(|n| endless_table(n)),
    ];
    for build in builds {
        let (mut values, watch) = Watch::start(move || build().max_memory(usize::MAX));
        assert_eq!(block_on(poll_once(values.next())), None);
        drop(values);
        watch.expect_dropped();
    }
}

#[test]
fn dropping_the_stream_leaves_the_users_token_alone() {
    let token = CancelToken::new();
    let watched = token.clone();
    let (values, watch) = Watch::start(move || run!(|_n| never()).cancel_on(&watched));
    drop(values);
    watch.expect_dropped();
    assert!(!token.is_cancelled());
}

#[test]
fn the_users_token_cancels_the_search() {
    let token = CancelToken::new();
    let watched = token.clone();
    let (values, watch) = Watch::start(move || run!(|_n| never()).cancel_on(&watched));
    token.cancel();
    assert_eq!(collect(values), [Err(Error::Cancelled)]);
    watch.expect_dropped();
}

#[test]
fn a_job_that_is_queued_when_its_stream_is_dropped_builds_no_query() {
    let (built, was_built) = mpsc::channel();
    let mut queued = None;
    let query = AsyncQuery::new(move || {
        built.send(()).unwrap();
        digits()
    });
    drop(query.spawn_with(|job| queued = Some(job)).values());
    queued.unwrap()();
    assert_eq!(was_built.try_recv(), Err(mpsc::TryRecvError::Disconnected));
}

#[test]
fn a_future_that_is_dropped_loses_no_item() {
    let mut queued = None;
    let mut values = AsyncQuery::new(digits).spawn_with(|job| queued = Some(job)).values();
    assert_eq!(block_on(poll_once(values.next())), None);
    queued.unwrap()();
    assert_eq!(collect(values), [Ok(1), Ok(2), Ok(3)]);
}

#[test]
fn a_limit_is_the_last_item() {
    let items = collect(AsyncQuery::new(|| run!(|n| from(0, n)).max_steps(200)).values());
    let (last, answers) = items.split_last().unwrap();
    assert!(matches!(last, Err(Error::StepLimit { limit: 200, .. })), "{last:?}");
    assert!(answers.len() > MAX_AHEAD && answers.iter().all(Result::is_ok));

    let late = AsyncQuery::new(|| run!(|| never()).max_time(Duration::from_millis(1)));
    assert!(matches!(collect(late.values())[..], [Err(Error::TimeLimit { .. })]));
}

#[test]
fn errors_are_items() {
    let open = AsyncQuery::new(|| run!(|n: u32| conde!(succeed(), n == 1)));
    assert!(matches!(collect(open.values())[..], [Err(Error::NotGround { .. }), Ok(1)]));

    let faulty = AsyncQuery::new(|| run!(|| predicate!(|| "x".parse::<bool>()?)));
    assert!(matches!(collect(faulty.values())[..], [Err(Error::Rust(_))]));
}

fn next_panic(values: &mut Results<u32>) -> &'static str {
    let payload = catch_unwind(AssertUnwindSafe(|| block_on(values.next()))).unwrap_err();
    *payload.downcast().unwrap()
}

fn is_below(bound: u32, n: u32) -> bool {
    assert!(n < bound, "too large");
    true
}

#[test]
fn a_panic_in_a_goal_reaches_the_reader_after_the_answers() {
    for bound in [0, 2, MAX_AHEAD as u32, 40] {
        let mut values = AsyncQuery::new(move || run!(|n| panicking_at(bound, n))).values();
        for n in 0..bound {
            assert_eq!(block_on(values.next()), Some(Ok(n)));
        }
        assert_eq!(next_panic(&mut values), "too large");
        assert_eq!(collect(values), [Err(Error::Poisoned)]);
    }
}

#[test]
fn a_rayon_pool_runs_searches_and_outlives_their_panics() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let spawn = |job: Job| pool.spawn(job);
    let mut unbuilt = AsyncQuery::new(|| panic!("no query")).spawn_with(spawn).values();
    assert_eq!(next_panic(&mut unbuilt), "no query");

    let place = || {
        let index = rayon::current_thread_index();
        run!(|place: Option<usize>| place == index)
    };
    assert_eq!(collect(AsyncQuery::new(place).spawn_with(spawn).values()), [Ok(Some(0))]);
}

#[test]
fn a_job_that_gets_no_thread_is_an_error() {
    let dropped = why_no_thread(AsyncQuery::new(digits).spawn_with(drop).values());
    assert!(dropped.contains("dropped the job"), "{dropped}");

    let endless = AsyncQuery::new(|| run!(|n| from(0, n)));
    let inline = why_no_thread(endless.spawn_with(|job| job()).values());
    assert!(inline.contains("called the job itself"), "{inline}");
}

#[test]
fn a_runtime_that_has_shut_down_is_an_error() {
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    let handle = runtime.handle().clone();
    drop(runtime);
    let values = AsyncQuery::new(digits).spawn_with(|job| handle.spawn_blocking(job)).values();
    assert!(why_no_thread(values).contains("dropped the job"));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn spawned_tasks_query_shared_facts() {
    let squares = Facts::from_iter((0..8u32).map(|n| (n, n * n)));
    let tasks = Vec::from_iter((0..8u32).map(|n| {
        let query = AsyncQuery::over(squares.clone(), move |squares| run!(|m| squares(n, m)));
        tokio::spawn(async { query.spawn_with(tokio::task::spawn_blocking).values().next().await })
    }));
    for (n, task) in (0..).zip(tasks) {
        assert_eq!(task.await.unwrap(), Some(Ok(n * n)));
    }
}

#[tokio::test]
async fn a_timer_fires_on_the_thread_that_awaits_an_endless_search() {
    let (mut values, watch) = Watch::start(|| run!(|_n| never()));
    let first = async move { values.next().await };
    assert!(tokio::time::timeout(Duration::from_millis(1), first).await.is_err());
    watch.expect_dropped();
}
