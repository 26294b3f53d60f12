//! One value, from any thread to a future.

use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use super::lock;

struct Slot<T> {
    value: Option<T>,
    waker: Option<Waker>,
    has_sender: bool,
}

pub(super) struct Sender<T>(Arc<Mutex<Slot<T>>>);

/// Gives `None` if the sender was dropped unused.
pub(super) struct Receiver<T>(Arc<Mutex<Slot<T>>>);

pub(super) fn channel<T>() -> (Sender<T>, Receiver<T>) {
    let slot = Arc::new(Mutex::new(Slot {
        value: None,
        waker: None,
        has_sender: true,
    }));
    (Sender(Arc::clone(&slot)), Receiver(slot))
}

impl<T> Sender<T> {
    pub fn is_wanted(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub fn send(self, value: T) {
        lock(&self.0).value = Some(value);
    }
}

impl<T> Drop for Sender<T> {
    fn drop(&mut self) {
        let mut slot = lock(&self.0);
        slot.has_sender = false;
        let waker = slot.waker.take();
        drop(slot);
        waker.into_iter().for_each(Waker::wake);
    }
}

impl<T> Future for Receiver<T> {
    type Output = Option<T>;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<T>> {
        let mut waker = Some(context.waker().clone());
        let mut slot = lock(&self.0);
        std::mem::swap(&mut slot.waker, &mut waker);
        if slot.has_sender {
            Poll::Pending
        } else {
            Poll::Ready(slot.value.take())
        }
    }
}
