//! The stations of one monitor.

use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use super::station::{Context, Station};
use super::threads::locked;

pub(super) type Shared = Arc<Mutex<Station>>;

pub(super) struct Fleet {
    pub(super) context: Arc<Context>,
    pub(super) started: SystemTime,
    stations: Mutex<Vec<Shared>>,
}

impl Fleet {
    pub(super) fn new(context: Context) -> Self {
        Self {
            context: Arc::new(context),
            started: SystemTime::now(),
            stations: Mutex::default(),
        }
    }

    pub(super) fn add(&self, name: String, source: String) -> Shared {
        let station = Arc::new(Mutex::new(Station::new(
            Arc::clone(&self.context),
            name,
            source,
        )));
        locked(&self.stations).push(Arc::clone(&station));
        station
    }

    /// Looks at each station in turn, once its old values have expired. No station waits for
    /// longer than its own turn.
    pub(super) fn visit(&self, mut look: impl FnMut(&Station)) {
        let stations = locked(&self.stations).clone();
        for station in stations {
            let mut station = locked(&station);
            station.expire();
            look(&station);
        }
    }

    pub(super) fn name(&self, index: usize) -> Option<String> {
        let station = Arc::clone(locked(&self.stations).get(index)?);
        Some(locked(&station).name.clone())
    }

    /// The present, in the history's time.
    pub(super) fn now_s(&self) -> f64 {
        self.context.started.elapsed().as_secs_f64()
    }
}
