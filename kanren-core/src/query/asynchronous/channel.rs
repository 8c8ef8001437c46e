//! Carries items from a thread that may block to a task that may not.

use crate::error::Error;
use futures_channel::mpsc;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};

/// A search that runs ends with `Finished` or `Panicked`, so a channel that closes without either
/// has lost its job.
pub(super) enum Message<I> {
    Item(Result<I, Error>),
    Finished,
    Panicked(Box<dyn Any + Send>),
}

pub(super) type Receiver<I> = mpsc::Receiver<Message<I>>;

pub(super) struct Sender<I>(mpsc::Sender<Message<I>>);

pub(super) fn open<I>(capacity: usize) -> (Sender<I>, Receiver<I>) {
    // The sender has a place of its own, beside the buffer.
    let (sender, receiver) = mpsc::channel(capacity - 1);
    (Sender(sender), receiver)
}

impl<I> Sender<I> {
    /// Calls `search`, unless the reader has gone already, and then says how that ended.
    pub fn serve(mut self, search: impl FnOnce(&mut Self)) {
        if self.0.is_closed() {
            return;
        }
        let ending = match catch_unwind(AssertUnwindSafe(|| search(&mut self))) {
            Ok(()) => Message::Finished,
            Err(payload) => Message::Panicked(payload),
        };
        self.send(ending);
    }

    /// Sends items until they end or the reader goes. It waits for room before it asks for one, so
    /// the channel's capacity bounds the search, and there is always room for the ending.
    pub fn send_all(&mut self, mut next: impl FnMut() -> Option<Result<I, Error>>) {
        let waker = Waker::from(Arc::new(Unparker(thread::current())));
        while self.wait_for_room(&waker)
            && let Some(item) = next()
        {
            self.send(Message::Item(item));
        }
    }

    /// Returns whether there is still a reader.
    fn wait_for_room(&mut self, waker: &Waker) -> bool {
        loop {
            match self.0.poll_ready(&mut Context::from_waker(waker)) {
                Poll::Ready(room) => return room.is_ok(),
                Poll::Pending => thread::park(),
            }
        }
    }

    fn send(&mut self, message: Message<I>) {
        if let Err(refusal) = self.0.try_send(message) {
            debug_assert!(self.0.is_closed(), "room was waited for, but {refusal}");
        }
    }
}

struct Unparker(Thread);

impl Wake for Unparker {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}
