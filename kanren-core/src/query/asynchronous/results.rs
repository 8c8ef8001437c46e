//! The stream that async code holds.

use super::channel::{Message, Receiver};
use crate::error::Error;
use crate::limits::CancelToken;
use futures_core::{FusedStream, Stream};
use std::fmt;
use std::future::poll_fn;
use std::panic::resume_unwind;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

/// The answers or values of an [`AsyncQuery`](super::AsyncQuery), as a `Stream` that is `Send` and
/// `Unpin`. Dropping it cancels the search, and does not wait for that.
///
/// # Panics
/// A panic in the search goes on in the task that polls, after the items before it. If that is
/// caught, the last item is [`Error::Poisoned`].
#[must_use = "dropping the stream cancels its search"]
pub struct Results<I> {
    receiver: Receiver<I>,
    /// Apart from the user's token, which other queries may watch.
    stop: CancelToken,
    closing: Option<Closing>,
}

/// Why the channel has closed, if the search has not said that it finished.
enum Closing {
    JobDropped,
    Unstarted(String),
    Panicked,
}

impl Closing {
    fn into_error(self) -> Error {
        match self {
            Closing::JobDropped => Error::NoThread {
                reason: "the function given to `spawn_with` dropped the job".to_owned(),
            },
            Closing::Unstarted(reason) => Error::NoThread { reason },
            Closing::Panicked => Error::Poisoned,
        }
    }
}

impl<I> Results<I> {
    pub(super) fn new(receiver: Receiver<I>) -> Self {
        Results { receiver, stop: CancelToken::new(), closing: Some(Closing::JobDropped) }
    }

    /// It is cancelled when the stream is dropped.
    pub(super) fn stop_token(&self) -> CancelToken {
        self.stop.clone()
    }

    pub(super) fn unstarted(mut self, reason: String) -> Self {
        self.close(Some(Closing::Unstarted(reason)));
        self
    }

    /// The next item, or `None` at the end. No item is lost if the future is dropped, as by a
    /// time-out or `select!`.
    pub async fn next(&mut self) -> Option<Result<I, Error>> {
        poll_fn(|context| Pin::new(&mut *self).poll_next(context)).await
    }

    fn close(&mut self, closing: Option<Closing>) {
        self.closing = closing;
        self.receiver.close();
    }
}

impl<I> Stream for Results<I> {
    type Item = Result<I, Error>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        while let Some(message) = ready!(Pin::new(&mut self.receiver).poll_next(context)) {
            match message {
                Message::Item(item) => return Poll::Ready(Some(item)),
                Message::Finished => self.close(None),
                Message::Panicked(payload) => {
                    self.close(Some(Closing::Panicked));
                    resume_unwind(payload);
                }
            }
        }
        Poll::Ready(self.closing.take().map(|closing| Err(closing.into_error())))
    }
}

impl<I> FusedStream for Results<I> {
    fn is_terminated(&self) -> bool {
        self.receiver.is_terminated()
    }
}

impl<I> Drop for Results<I> {
    fn drop(&mut self) {
        self.stop.cancel();
    }
}

impl<I> fmt::Debug for Results<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Results").finish_non_exhaustive()
    }
}
