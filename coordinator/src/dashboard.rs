//! A live view of the coordinator for a browser. It changes nothing, and shows nothing without the
//! token.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use aeolia_proto::Access;
use aeolia_proto::api::StatusResponse;
use aeolia_results::report;
use axum::Router;
use axum::extract::{Path as Route, Request, State};
use axum::http::header::{AUTHORIZATION, CACHE_CONTROL, CONTENT_TYPE, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use serde_json::{Value as Json, json};

use crate::credentials::is_token;
use crate::engine::Engine;
use crate::record::CaseKey;
use crate::scheduler::Detail;
use crate::{Error, fetch};

/// The page in the state folder that leads to the dashboard.
const LOGIN_PAGE: &str = "dashboard.html";

/// Where a dashboard is being served.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dashboard {
    /// Its address, without the token.
    pub url: String,
    /// A page that only its owner can read, which opens the dashboard with the token.
    pub door: PathBuf,
    /// Whether other machines can reach it.
    pub is_public: bool,
}

impl Dashboard {
    /// Writes the login page. The token is in its link's fragment, which a browser never sends.
    pub(crate) fn open(bound: SocketAddr, state: &Path, token: &str) -> Result<Self, Error> {
        let url = match bound.ip().is_unspecified() {
            true => {
                format!("http://{}:{}/", gethostname::gethostname().to_string_lossy(), bound.port())
            }
            false => format!("http://{bound}/"),
        };
        let (door, link) = (state.join(LOGIN_PAGE), json!(format!("{url}#token={token}")));
        let page = format!(
            "<!doctype html>\n<title>Aeolia</title>\n<script>location.replace({link})</script>\n"
        );
        Access::write_secret(&door, &page)
            .map_err(|error| Error::Disk(door.clone(), error.to_string()))?;
        Ok(Self { url, door, is_public: !bound.ip().is_loopback() })
    }
}

pub(crate) fn routes(engine: Arc<Engine>, token: &str) -> Router {
    Router::new()
        .route("/", get(async || page()))
        .route("/status", get(status))
        .route("/runs/{run}", get(cases))
        .route("/runs/{run}/cases/{case}", get(front))
        .with_state(engine)
        .layer(from_fn_with_state(Arc::from(token), guard))
}

/// It holds no data, and asks for the token if it has none.
fn page() -> Html<String> {
    Html(report::page("Dashboard", &Json::Null, include_str!("dashboard.js")))
}

async fn guard(State(token): State<Arc<str>>, request: Request, next: Next) -> Response {
    let header = request.headers().get(AUTHORIZATION).and_then(|value| value.to_str().ok());
    let mut query = request.uri().query().unwrap_or_default().split('&');
    let given = header
        .and_then(|header| header.strip_prefix("Bearer "))
        .or_else(|| query.find_map(|pair| pair.strip_prefix("token=")));
    let (refused, how) = (StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, "Bearer")]);
    let mut response = match given.is_some_and(|given| is_token(given.as_bytes(), &token)) {
        true => next.run(request).await,
        false if request.uri().path() == "/" => (refused, how, page()).into_response(),
        false => (refused, how, "this needs the token in access.toml\n").into_response(),
    };
    response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

fn answer(json: Option<Json>) -> Response {
    match json {
        Some(json) => ([(CONTENT_TYPE, "application/json")], json.to_string()).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

async fn status(State(engine): State<Arc<Engine>>) -> Response {
    let (status, events) = engine.with(|scheduler| {
        (StatusResponse { runs: scheduler.all_runs(), ..scheduler.status() }, scheduler.events())
    });
    let mut json = json!(status);
    json["events"] = json!(events);
    answer(Some(json))
}

async fn cases(State(engine): State<Arc<Engine>>, Route(run): Route<u64>) -> Response {
    answer(engine.with(|scheduler| scheduler.run_status(run, Detail::All)).map(|run| json!(run)))
}

async fn front(
    State(engine): State<Arc<Engine>>,
    Route((run, number)): Route<(u64, u32)>,
) -> Response {
    let snapshot = async {
        engine.with(|scheduler| scheduler.is_listed(run)?(number).then_some(()))?;
        let (case, findings) = engine
            .writer
            .ask(move |store| fetch::findings(store, CaseKey { run, number }))
            .await??;
        let revision = findings.revision.clone();
        let mut json =
            tokio::task::spawn_blocking(move || report::snapshot(&case, &findings)).await.ok()?;
        json["revision"] = revision.into();
        Some(json)
    };
    answer(snapshot.await)
}
