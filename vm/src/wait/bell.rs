//! How a wake-up gets from any thread to Lua's: a [`Signal`] rings an id on its library's [`Bell`].

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex};
use std::task::{Wake, Waker};
use std::{io, mem};

use super::lock;
use super::socket::Socket;

/// The ids that have been rung, in order.
#[derive(Debug, Default)]
pub(super) struct Bell(Mutex<Rung>);

#[derive(Debug, Default)]
struct Rung {
    ids: VecDeque<u64>,
    /// Made when it is first asked for. It is readable while there are ids.
    socket: Option<Socket>,
    /// The futures of a Rust host, any of which may run the scheduler.
    listeners: BTreeMap<usize, Waker>,
    is_closed: bool,
}

impl Rung {
    fn own_socket(&mut self) -> Option<&Socket> {
        self.socket.take_if(|socket| socket.is_inherited());
        self.socket.as_ref()
    }

    fn drain_if_empty(&mut self) {
        if self.ids.is_empty()
            && let Some(socket) = self.own_socket()
        {
            socket.drain();
        }
    }
}

impl Bell {
    pub fn ring(&self, id: u64) {
        let mut rung = lock(&self.0);
        if rung.is_closed {
            return;
        }
        rung.ids.push_back(id);
        if rung.ids.len() == 1
            && let Some(socket) = rung.own_socket()
        {
            socket.make_readable();
        }
        let listeners = mem::take(&mut rung.listeners);
        drop(rung);
        listeners.into_values().for_each(Waker::wake);
    }

    /// Each round starts with this, and so ends whatever has made the socket readable for nothing.
    pub fn count(&self) -> usize {
        let mut rung = lock(&self.0);
        // On Windows a byte can arrive after its id was taken.
        if cfg!(windows) {
            rung.drain_if_empty();
        }
        rung.ids.len()
    }

    pub fn take(&self) -> Option<u64> {
        let mut rung = lock(&self.0);
        let id = rung.ids.pop_front();
        rung.drain_if_empty();
        id
    }

    /// Sleeping on it may end for nothing, but does not outlast a ring.
    pub fn descriptor(&self) -> io::Result<i64> {
        let mut rung = lock(&self.0);
        if let Some(socket) = rung.own_socket() {
            return Ok(socket.descriptor());
        }
        let is_empty = rung.ids.is_empty();
        let socket = rung.socket.insert(Socket::new()?);
        if !is_empty {
            socket.make_readable();
        }
        Ok(socket.descriptor())
    }

    /// Has `waker` woken by the next ring, and returns whether there are ids already.
    pub fn listen(&self, key: usize, waker: &Waker) -> bool {
        let rung = lock(&self.0);
        if rung
            .listeners
            .get(&key)
            .is_some_and(|known| known.will_wake(waker))
        {
            return !rung.ids.is_empty();
        }
        drop(rung);
        let waker = waker.clone();
        let mut rung = lock(&self.0);
        let (_replaced, has_ids) = (rung.listeners.insert(key, waker), !rung.ids.is_empty());
        drop(rung);
        has_ids
    }

    pub fn forget(&self, key: usize) {
        let _waker = lock(&self.0).listeners.remove(&key);
    }

    /// Gives up the descriptor, whoever still has a waker, and tells the host's futures.
    pub fn close(&self) {
        let closed = Rung {
            is_closed: true,
            ..Rung::default()
        };
        let rung = mem::replace(&mut *lock(&self.0), closed);
        rung.listeners.into_values().for_each(Waker::wake);
    }
}

/// The waker of one wait. However often it is woken, it rings once for each time that it is armed.
#[derive(Debug, Default)]
pub(super) struct Signal(Mutex<Trigger>);

#[derive(Debug, Default)]
enum Trigger {
    #[default]
    Idle,
    Woken,
    Armed(Arc<Bell>, u64),
}

impl Signal {
    /// Forgets a wake-up that came before, for a caller that is about to look for itself.
    pub fn clear(&self) {
        let mut trigger = lock(&self.0);
        if matches!(*trigger, Trigger::Woken) {
            *trigger = Trigger::Idle;
        }
    }

    /// Rings `id` at the next wake-up, or now if one has come since [`Self::clear`].
    pub fn arm(&self, bell: Arc<Bell>, id: u64) {
        let before = mem::replace(&mut *lock(&self.0), Trigger::Armed(bell, id));
        match before {
            Trigger::Idle => {}
            Trigger::Woken => self.raise(),
            Trigger::Armed(bell, id) => bell.ring(id),
        }
    }

    pub fn raise(&self) {
        let before = mem::replace(&mut *lock(&self.0), Trigger::Woken);
        if let Trigger::Armed(bell, id) = before {
            bell.ring(id);
        }
    }
}

impl Wake for Signal {
    fn wake(self: Arc<Self>) {
        self.raise();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        self.raise();
    }
}
