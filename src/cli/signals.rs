//! Ctrl-C and its kin. The first signal ends the search with the best bound so far, and a second ends the process.

use super::output::remark;
use seqbound::Cancel;
use signal_hook::{consts, flag, low_level::signal_name};
use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread::{self, sleep};
use std::time::Duration;

const SIGNALS: &[c_int] = &[
    consts::SIGINT,
    consts::SIGTERM,
    #[cfg(unix)]
    consts::SIGUSR1,
];
/// A handler may only set a flag, and Windows has no way to wait for one. It is looked at this often.
const POLL: Duration = Duration::from_millis(10);
/// Signals this close together are one request: `timeout` signals its child, and then the whole group.
const ECHO: Duration = Duration::from_millis(50);

/// The signals that this process has had.
pub struct Signals {
    /// The number of the signal, or 0.
    received: Arc<AtomicUsize>,
    cancel: Cancel,
}

impl Signals {
    /// Takes over the signals for the rest of the process, except those that it was told to ignore, as a shell's
    /// background job ignores Ctrl-C. Where that fails, they end it as usual.
    pub fn catch() -> Self {
        let signals = Self::unheeded();
        if let Err(error) = signals.listen() {
            remark(format_args!(
                "note: a signal will end this run without a certificate: {error}"
            ));
        }
        signals
    }

    /// Leaves the signals to a host, which passes Ctrl-C on through [`Signals::interrupt`].
    pub fn unheeded() -> Self {
        Self {
            received: Arc::default(),
            cancel: Cancel::new(),
        }
    }

    /// Acts as on Ctrl-C.
    pub fn interrupt(&self) {
        self.received.store(consts::SIGINT as usize, SeqCst);
        self.cancel.cancel();
    }

    fn listen(&self) -> std::io::Result<()> {
        let is_fatal = Arc::new(AtomicBool::new(false));
        let (received, cancel, fatal) = (self.received.clone(), self.cancel(), is_fatal.clone());
        thread::Builder::new().spawn(move || {
            while received.load(SeqCst) == 0 {
                sleep(POLL);
            }
            cancel.cancel();
            sleep(ECHO);
            fatal.store(true, SeqCst);
            remark("stopping with the best bound so far; a second signal quits at once");
        })?;
        for &signal in SIGNALS.iter().filter(|&&signal| !is_ignored(signal)) {
            flag::register_conditional_default(signal, is_fatal.clone())?;
            flag::register_usize(signal, self.received.clone(), signal as usize)?;
        }
        // A write past `ulimit -f` then fails as one to a full disk does, and does not end the process.
        #[cfg(unix)]
        flag::register(consts::SIGXFSZ, Arc::default())?;
        Ok(())
    }

    /// The handle that the first signal trips.
    pub fn cancel(&self) -> Cancel {
        self.cancel.clone()
    }

    /// The name of the signal, once there has been one.
    pub fn received(&self) -> Option<&'static str> {
        signal_name(self.received.load(SeqCst) as c_int)
    }
}

/// Whether the process ignores this signal. Neither `std` nor `signal_hook` tells.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only writes the present one there.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}
