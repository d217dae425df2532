//! Figures for Prometheus and health checks, over plain HTTP. They are counts alone, and name no
//! study or worker.

use std::sync::atomic::AtomicU64;
use std::sync::{Arc, OnceLock};

use aeolia_proto::api::{RunStatus, StatusResponse};
use axum::Router;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::registry::Registry;

use crate::engine::Engine;

/// A standby has no `engine` yet. It is then healthy, but not ready.
pub(crate) fn routes(engine: Arc<OnceLock<Arc<Engine>>>) -> Router {
    let (for_health, for_readiness) = (Arc::clone(&engine), Arc::clone(&engine));
    let metrics = move || {
        let figures = engine.get().map(|own| own.with(|own| (own.status(), own.all_runs())));
        let (status, runs) = figures.unwrap_or_default();
        std::future::ready((
            [(CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")],
            text(&status, &runs, engine.get().is_some()),
        ))
    };
    // It answers only once the scheduler has.
    let health = move || {
        for_health.get().inspect(|engine| engine.with(|_| ()));
        std::future::ready("ok\n")
    };
    let readiness = move || {
        std::future::ready(match for_readiness.get() {
            Some(_) => (StatusCode::OK, "ok\n"),
            None => (StatusCode::SERVICE_UNAVAILABLE, "standing by\n"),
        })
    };
    let routes = Router::new().route("/metrics", get(metrics));
    routes.route("/healthz", get(health)).route("/readyz", get(readiness))
}

fn text(status: &StatusResponse, runs: &[RunStatus], is_serving: bool) -> String {
    let mut registry = Registry::with_prefix("aeolia");
    let totals = status.totals.unwrap_or_default();
    let counters = [
        ("tasks_done", "Tasks whose results were taken", totals.tasks_done as f64),
        ("tasks_lost", "Tasks that went with a worker", totals.tasks_lost as f64),
        (
            "tasks_duplicated",
            "Stragglers that were given to a second worker",
            totals.tasks_duplicated as f64,
        ),
        (
            "tasks_failed",
            "Tasks that ended in an error or a malformed result",
            totals.tasks_failed as f64,
        ),
        ("results_dropped", "Results that came late or twice", totals.results_dropped as f64),
        (
            "evaluations",
            "Candidates that were scored, and an estimate of local search's work",
            totals.evaluations as f64,
        ),
        ("busy_seconds", "Thread time spent on the tasks that are done", totals.busy_seconds),
        ("checkpoints", "Whole island states that workers sent", totals.checkpoints as f64),
        ("workers_lost", "Workers that vanished without leaving", totals.workers_lost as f64),
    ];
    for (name, help, value) in counters {
        let counter = Counter::<f64, AtomicU64>::default();
        counter.inc_by(value);
        registry.register(name, help, counter);
    }
    let open = || runs.iter().map(|run| run.case_count - run.ended_count);
    let gauges = [
        ("serving", "1 for the primary, and 0 for a standby", u32::from(is_serving)),
        ("workers", "Connected workers", status.workers.len() as u32),
        ("threads", "Their threads", status.workers.iter().map(|worker| worker.threads).sum()),
        ("tasks", "Tasks that they hold", status.workers.iter().map(|worker| worker.tasks).sum()),
        ("runs_open", "Runs that have not ended", open().filter(|cases| *cases > 0).count() as u32),
        ("cases_open", "Cases that have not ended", open().sum()),
    ];
    for (name, help, value) in gauges {
        registry.register(name, help, ConstGauge::new(i64::from(value)));
    }
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &registry)
        .expect("a string takes any text");
    text
}
