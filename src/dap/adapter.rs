//! The life of a debug session, and which request goes where.

use serde_json::{Value as Json, json};

use super::breakpoints::Breakpoints;
use super::client::{Answer, Client, Error, Incoming, Kind, Request};
use super::launch::{Debuggee, Launch};
use super::wishes::Group;
use crate::debugger::Reach;
use crate::interrupt::Interrupt;

#[derive(Clone, Copy, PartialEq)]
enum Life {
    New,
    Initialized,
    /// The client has set its breakpoints, so the run may begin.
    Configured,
    Over,
}

pub struct Adapter {
    life: Life,
    client: Client,
    interrupt: Interrupt,
    breakpoints: Breakpoints,
    debuggee: Option<Debuggee>,
}

/// What the handler of a request to a debuggee works with.
pub struct Session<'a> {
    pub client: &'a mut Client,
    pub breakpoints: &'a mut Breakpoints,
    pub debuggee: &'a mut Debuggee,
}

fn capabilities() -> Json {
    json!({
        "supportsConfigurationDoneRequest": true,
        "supportsConditionalBreakpoints": true,
        "supportsHitConditionalBreakpoints": true,
        "supportsLogPoints": true,
        "supportsFunctionBreakpoints": true,
        "supportsDataBreakpoints": true,
        "supportsStepBack": true,
        "supportsSteppingGranularity": true,
        "supportsEvaluateForHovers": true,
        "supportsClipboardContext": true,
        "supportsCompletionsRequest": true,
        "completionTriggerCharacters": [".", "@", " "],
        "supportsExceptionInfoRequest": true,
        "supportsDelayedStackTraceLoading": true,
        "supportsTerminateRequest": true,
    })
}

fn out_of_order(text: &str) -> Error {
    Error::new(Kind::OutOfOrder, text)
}

impl Adapter {
    pub fn new(interrupt: Interrupt) -> Adapter {
        Adapter {
            life: Life::New,
            client: Client::default(),
            interrupt,
            breakpoints: Breakpoints::default(),
            debuggee: None,
        }
    }

    pub fn is_serving(&self) -> bool {
        self.life != Life::Over && !self.client.is_gone
    }

    pub fn is_running(&self) -> bool {
        self.debuggee.as_ref().is_some_and(Debuggee::is_running)
    }

    /// Lets a run that is under way go on, for about as long as a client can wait.
    pub fn run_a_while(&mut self) {
        if let Ok(mut session) = self.session() {
            session.run_a_while();
        }
    }

    /// Finishes the recording.
    pub fn leave(&mut self) {
        self.life = Life::Over;
        self.interrupt.clear();
        if let Ok(mut session) = self.session() {
            session.breakpoints.delete_filtered(session.debuggee, session.client);
            session.save();
        }
        self.debuggee = None;
    }

    pub fn handle(&mut self, message: Incoming) {
        self.interrupt.clear();
        match message {
            Incoming::Response => {}
            Incoming::Malformed(request, error) => self.client.respond(&request, Err(error)),
            Incoming::Request(request) => {
                self.client.hold_events();
                let answer = self.answer(&request);
                self.client.respond(&request, answer);
            }
        }
    }

    fn session(&mut self) -> Result<Session<'_>, Error> {
        let debuggee = self.debuggee.as_mut().ok_or_else(|| out_of_order("nothing has been launched"))?;
        Ok(Session { client: &mut self.client, breakpoints: &mut self.breakpoints, debuggee })
    }

    fn stopped_session(&mut self) -> Result<Session<'_>, Error> {
        if self.is_running() {
            return Err(Error::new(Kind::NotStopped, "the run goes on; pause it first"));
        }
        self.session()
    }

    fn answer(&mut self, request: &Request) -> Answer {
        match &*request.command {
            "initialize" => self.initialize(request),
            "disconnect" => self.disconnect(),
            _ if self.life == Life::New => Err(out_of_order("`initialize` must come first")),
            "launch" => self.launch(request.arguments()?),
            "attach" => Err(Error::new(Kind::Launch, "there is nothing to attach to; use `launch`")),
            "configurationDone" => self.configuration_done(),
            "terminate" => self.terminate(),

            "setBreakpoints" => self.set_breakpoints(Group::read_lines(request, &self.client.conventions)?),
            "setFunctionBreakpoints" => self.set_breakpoints(Group::read_places(request)?),
            "setDataBreakpoints" => self.set_breakpoints(Group::read_data(request)?),
            // Every fault stops the run, so there are no filters.
            "setExceptionBreakpoints" => Ok(Json::Null),
            "dataBreakpointInfo" => self.stopped_session()?.data_breakpoint_info(request.arguments()?),

            "continue" => self.stopped_session()?.resume(),
            "next" => self.stopped_session()?.step(request.arguments()?, Reach::Over),
            "stepIn" => self.stopped_session()?.step(request.arguments()?, Reach::Into),
            "stepOut" => self.stopped_session()?.step(request.arguments()?, Reach::Finish),
            "stepBack" => self.stopped_session()?.step_back(request.arguments()?),
            "reverseContinue" => self.stopped_session()?.reverse_continue(),
            "pause" => self.session()?.pause(),

            "threads" => Ok(self.session().map_or(json!({ "threads": [] }), |session| session.threads())),
            "source" => self.session()?.source(request.arguments()?),
            "stackTrace" => self.stopped_session()?.stack_trace(request.arguments()?),
            "scopes" => self.stopped_session()?.scopes(request.arguments()?),
            "variables" => self.stopped_session()?.variables(request.arguments()?),
            "exceptionInfo" => self.stopped_session()?.exception_info(),
            "evaluate" => self.stopped_session()?.evaluate(request.arguments()?),
            "completions" => self.session()?.completions(request.arguments()?),
            "astep/answer" => self.stopped_session()?.answer(request.arguments()?),
            other => Err(Error::new(Kind::UnknownRequest, format!("there is no request `{other}`"))),
        }
    }

    fn initialize(&mut self, request: &Request) -> Answer {
        if self.life != Life::New {
            return Err(out_of_order("`initialize` may come only once"));
        }
        self.client.conventions = request.arguments()?;
        self.life = Life::Initialized;
        self.client.event("initialized", json!({}));
        Ok(capabilities())
    }

    /// The client may end the process once it has the response, so all is written before that.
    fn disconnect(&mut self) -> Answer {
        self.client.release_events();
        self.leave();
        Ok(Json::Null)
    }

    fn terminate(&mut self) -> Answer {
        match self.session() {
            Ok(mut session) => session.terminate(),
            Err(_) => self.client.event("terminated", json!({})),
        }
        Ok(Json::Null)
    }

    fn launch(&mut self, arguments: Launch) -> Answer {
        if self.debuggee.is_some() {
            return Err(out_of_order("`launch` may come only once"));
        }
        let debuggee = self.debuggee.insert(Debuggee::launch(arguments, &self.interrupt, &mut self.client)?);
        self.breakpoints.arm_all(debuggee, &mut self.client);
        if self.life == Life::Configured {
            self.session()?.begin();
        }
        Ok(Json::Null)
    }

    fn configuration_done(&mut self) -> Answer {
        let is_first = std::mem::replace(&mut self.life, Life::Configured) == Life::Initialized;
        if let Ok(mut session) = self.session()
            && is_first
        {
            session.begin();
        }
        Ok(Json::Null)
    }

    fn set_breakpoints(&mut self, group: Group) -> Answer {
        Ok(json!({ "breakpoints": self.breakpoints.replace(group, self.debuggee.as_mut(), &mut self.client) }))
    }
}
