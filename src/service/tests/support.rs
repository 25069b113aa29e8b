//! A service on a real folder, whose storage a test can reach and fail.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use crate::error::Code;
use crate::graph::Summary;
use crate::ingest::{ReadOptions, read_unlimited};
use crate::service::app::Service;
use crate::service::budget::UploadReservation;
use crate::service::catalog::Catalog;
use crate::service::config::Config;
use crate::service::files::{Area, Files};
use crate::service::graphs::Upload;
use crate::service::ids::GraphId;
use crate::service::storage::{Access, Storage};

pub(super) struct TestService {
    service: Service,
    pub catalog: Catalog,
    pub files: Files,
}

impl std::ops::Deref for TestService {
    type Target = Service;
    fn deref(&self) -> &Service {
        &self.service
    }
}

impl TestService {
    /// No background work runs.
    pub async fn open(folder: &Path) -> Arc<Self> {
        let config = config(folder);
        let storage = Storage::open(Access::Serve, &config).await.unwrap();
        Arc::new(Self {
            catalog: storage.catalog.clone(),
            files: storage.files.clone(),
            service: Service::assemble(config, storage),
        })
    }

    /// Fails the step after `steps` more.
    pub fn arm(&self, steps: usize, code: Code) {
        *self.files.faults.armed.lock().unwrap() = Some((steps, code));
    }

    /// Runs `work` until the armed step, and leaves it there as a kill does: it cleans nothing up.
    pub async fn until_fault<T>(&self, work: impl Future<Output = T>) -> Option<T> {
        let killed = self.files.faults.kill.lock().unwrap().insert(Default::default()).clone();
        killed.run_until_cancelled(work).await
    }

    /// Says whether the fault had happened.
    pub fn disarm(&self) -> bool {
        self.files.faults.armed.lock().unwrap().take().is_none()
    }

    pub async fn assert_no_orphans(&self) {
        let files = self.files.list(&self.files.folder(Area::Files)).await.unwrap();
        let names: HashSet<String> =
            files.iter().map(|file| file.location.filename().unwrap().into()).collect();
        assert_eq!(names, self.catalog.inventory.known_files().await.unwrap().needed);
    }
}

pub(crate) fn config(folder: &Path) -> Config {
    Config::load(None, [("data_dir".into(), folder.display().to_string())]).unwrap()
}

pub(crate) fn id() -> GraphId {
    GraphId::parse("id", "g").unwrap()
}

/// A path of this many edges.
pub(crate) async fn upload(service: &Service, edges: usize) -> Upload {
    upload_of(service, &String::from_iter((0..edges).map(|i| format!("n{i} n{} {i}\n", i + 1)))).await
}

pub(crate) async fn upload_of(service: &Service, text: &str) -> Upload {
    let parsed = read_unlimited(text.as_bytes(), &ReadOptions::default()).unwrap();
    let summary = Summary::of(&parsed.graph);
    Upload {
        parsed,
        summary,
        reservation: UploadReservation::for_upload(&service.budget, 0).await.unwrap(),
        name: None,
    }
}
