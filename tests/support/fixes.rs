//! Sends every fix that an answer offers, and sees it get past its message.
//!
//! A fixed request may store something, so it goes to a second service. That one first gets the requests that
//! made the graph. So no test has to list fixes, and no test sees their effects.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use serde_json::{Map, Value};

use super::{Backend, Reply, TestApp};

/// A larger file, or a graph with a longer history, belongs to a test of speed or memory, which must not be disturbed.
const MAX_BODY_BYTES: usize = 1 << 20;
const MAX_WRITES: usize = 20;

#[derive(Clone)]
pub struct Request {
    method: String,
    path: String,
    query: Vec<(String, String)>,
    headers: Vec<(String, String)>,
    body: Arc<[u8]>,
}

/// The requests that made a graph. `None` if they are too many or too large to send again.
type History = Option<Vec<Request>>;

#[derive(Default)]
pub struct FixSender {
    service: OnceLock<Box<TestApp>>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    graphs: HashMap<String, History>,
    /// By a job's id, its request and its graph at that time.
    jobs: HashMap<String, (Request, History)>,
    /// Each message with a fix of it that has been sent.
    sent: HashSet<String>,
}

impl FixSender {
    pub fn count(&self) -> usize {
        self.state.lock().unwrap().sent.len()
    }

    pub fn observe(
        &self,
        app: &TestApp,
        method: &str,
        url: &str,
        headers: &[(&str, &str)],
        body: &[u8],
        reply: &Reply,
    ) {
        let is_small = body.len() <= MAX_BODY_BYTES;
        let request = Request::new(method, url, headers, if is_small { body } else { &[] });
        let is_json = reply.body.len() <= MAX_BODY_BYTES && reply.body.starts_with(b"{");
        let answer: Value =
            is_json.then(|| serde_json::from_slice(&reply.body).ok()).flatten().unwrap_or_default();
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let history = match request.graph() {
            Some(graph) => state.graphs.get(graph).cloned().unwrap_or(Some(Vec::new())),
            None => Some(Vec::new()),
        };
        // A graph that was there before this service started cannot be made again.
        let is_of_unknown_graph = request.graph().is_some_and(|graph| !state.graphs.contains_key(graph));
        let adds_to_unknown_graph = reply.status == 200 && request.adds_to_graph() && is_of_unknown_graph;
        let mut history = history.filter(|_| is_small && !adds_to_unknown_graph);
        if reply.status < 300 && method != "GET" {
            state.record(&request, &history, &answer);
        }
        // An append or a table of nodes is already stored when its warnings are read, so a fix comes on top of it.
        if reply.status < 300 && request.adds_to_graph() {
            history = request.graph().and_then(|graph| state.graphs.get(graph).cloned()).flatten();
        }
        // What a job says is about the request that made it, and what a stored graph says about its upload.
        let job = answer["id"].as_str().and_then(|id| state.jobs.get(id)).cloned();
        let is_upload = request.path == "/v1/rank" || request.uploads_graph() || request.adds_to_graph();
        let cause = job.or_else(|| (reply.status >= 400 || is_upload).then_some((request, history)));
        let Some((request, history)) = cause else { return };
        for message in messages(&answer) {
            for fix in message["fixes"].as_array().into_iter().flatten() {
                let can_send = history.is_some() && !request.path.ends_with("/events");
                if !can_send {
                    println!("fix not sent: {fix}");
                } else if state.sent.insert(format!("{}{fix}", message["detail"])) {
                    let fixed = self.send(app, &request.with(fix), history.as_deref().unwrap_or_default());
                    assert_gone(message, fix, &fixed);
                    println!("fix sent: {fix}");
                }
            }
        }
    }

    fn send(&self, app: &TestApp, request: &Request, history: &[Request]) -> Value {
        let json = |reply: Reply| serde_json::from_slice::<Value>(&reply.body).unwrap_or_default();
        if request.method == "GET" {
            return json(request.send(app, |_| true));
        }
        let service = self.service.get_or_init(|| Box::new(TestApp::on(&Backend::local(), &[])));
        let describes_body = |name: &str| name.to_lowercase().starts_with("content-");
        let bare =
            |method: &str, url: String| Request::new(method, &url, &[], &[]).send(service, describes_body);
        if let Some(graph) = request.graph() {
            bare("DELETE", format!("/v1/graphs/{graph}"));
        }
        history.iter().for_each(|earlier| _ = earlier.send(service, describes_body));
        let answer = json(request.send(service, describes_body));
        match answer["id"].as_str().filter(|_| request.path.ends_with("/jobs")) {
            Some(id) => json(bare("GET", format!("/v1/jobs/{id}?wait=300"))),
            None => answer,
        }
    }
}

impl State {
    /// Takes note of a request that has succeeded, and has perhaps changed a graph or made a job.
    fn record(&mut self, request: &Request, history: &History, answer: &Value) {
        let id = answer["id"].as_str();
        if let Some(id) = id.filter(|_| request.path.ends_with("/jobs")) {
            self.jobs.insert(id.into(), (request.clone(), history.clone()));
        } else if let Some(id) = id.filter(|_| request.path == "/v1/graphs") {
            let upload =
                Request { method: "PUT".into(), path: format!("/v1/graphs/{id}"), ..request.clone() };
            self.graphs.insert(id.into(), history.as_ref().map(|_| vec![upload]));
        } else if let Some(graph) = request.graph() {
            let mut history = history.clone().filter(|writes| writes.len() < MAX_WRITES);
            history.iter_mut().for_each(|writes| writes.push(request.clone()));
            self.graphs.insert(graph.into(), history);
        }
    }
}

impl Request {
    fn new(method: &str, url: &str, headers: &[(&str, &str)], body: &[u8]) -> Self {
        let (path, query) = url.split_once('?').unwrap_or((url, ""));
        Self {
            method: method.into(),
            path: path.into(),
            query: form_urlencoded::parse(query.as_bytes()).into_owned().collect(),
            headers: headers.iter().map(|&(name, value)| (name.into(), value.into())).collect(),
            body: body.into(),
        }
    }

    fn graph(&self) -> Option<&str> {
        self.path.strip_prefix("/v1/graphs/")?.split('/').next()
    }

    fn adds_to_graph(&self) -> bool {
        (self.method == "POST" && self.path.ends_with("/edges"))
            || (self.method == "PUT" && self.path.ends_with("/nodes"))
    }

    fn uploads_graph(&self) -> bool {
        let is_whole_graph = self.graph().is_some_and(|graph| self.path == format!("/v1/graphs/{graph}"));
        (self.method == "PUT" && is_whole_graph) || (self.method == "POST" && self.path == "/v1/graphs")
    }

    /// The same request with the fix's `set`: in the body if that holds job parameters, and else in the query.
    fn with(&self, fix: &Value) -> Self {
        let set = fix["set"].as_object().unwrap();
        let mut fixed = self.clone();
        let takes_params =
            self.method == "PATCH" || self.path.ends_with("/jobs") || self.path.contains("/leaderboards/");
        let is_of_query = self.query.iter().any(|(name, _)| set.contains_key(name));
        if takes_params && self.method != "GET" && !is_of_query {
            let mut params: Map<String, Value> = serde_json::from_slice(&self.body).unwrap_or_default();
            params.extend(set.clone());
            params.retain(|_, value| !value.is_null());
            fixed.body = serde_json::to_vec(&params).unwrap().into();
        } else {
            fixed.query.retain(|(name, _)| !set.contains_key(name));
            let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
            let given = set.iter().filter(|(_, value)| !value.is_null());
            fixed.query.extend(given.map(|(name, value)| (name.clone(), text(value))));
        }
        fixed
    }

    fn send(&self, app: &TestApp, keeps_header: impl Fn(&str) -> bool) -> Reply {
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(&self.query).finish();
        let headers = self.headers.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let headers = Vec::from_iter(headers.filter(|(name, _)| keeps_header(name)));
        app.try_send(&self.method, &format!("{}?{query}", self.path), &headers, &self.body).unwrap()
    }
}

/// The answer itself if it is an error, a job's error and notes, and a file's warnings.
fn messages(answer: &Value) -> Vec<&Value> {
    let lists = ["warnings", "notes"].into_iter().filter_map(|field| answer[field].as_array()).flatten();
    [answer, &answer["error"]]
        .into_iter()
        .chain(lists)
        .filter(|message| message["detail"].is_string())
        .collect()
}

#[track_caller]
fn assert_gone(message: &Value, fix: &Value, answer: &Value) {
    let is_error = |message: &Value| message["status"].is_number();
    for next in messages(answer) {
        let offers_it_again = next["fixes"].as_array().is_some_and(|fixes| fixes.contains(fix));
        let is_back =
            next["detail"] == message["detail"] || (next["code"] == message["code"] && offers_it_again);
        // A request may have a second fault, but not in what the fix has set.
        let refuses_fix = next["param"].as_str().is_some_and(|name| !fix["set"][name].is_null());
        let is_worse = is_error(next) && (!is_error(message) || refuses_fix);
        assert!(!is_back && !is_worse, "{fix} does not get past {message}: {next}");
    }
}
