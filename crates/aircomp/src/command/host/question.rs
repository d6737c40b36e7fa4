//! A closed form that the host works out, on its own thread.

use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

use aircomp::crosscheck::{CandidateError, exact_candidate};
use aircomp::model::Instance;
use aircomp::optim::{NoCandidate, interrupt};
use aircomp::{Candidate, Problem};

use super::{Event, Named};
use crate::command::{check::Function, json};

/// Asks for the optimum of one instance. To drop it unanswered is to abandon the call.
pub struct Question {
    instance: Box<Instance>,
    reply: Sender<Result<Candidate, NoCandidate>>,
}

pub(super) fn ask(events: Sender<Event>) -> Function {
    Arc::new(move |instance| {
        let (reply, answer) = mpsc::channel();
        let question = Event::Question(Question { instance: Box::new(instance.clone()), reply });
        let answer = events.send(question).ok().and_then(|()| answer.recv().ok());
        answer.unwrap_or_else(|| interrupt::abandon())
    })
}

impl Question {
    /// Every parameter and size, as a JSON object.
    pub fn data(&self) -> String {
        json::parameters(&self.instance).to_string()
    }

    /// Gives every variable, and perhaps `objective`.
    pub fn answer(self, values: Named) -> Result<(), CandidateError> {
        let candidate = exact_candidate(self.instance.layout(), &super::data(values))?;
        self.send(Ok(candidate));
        Ok(())
    }

    /// Says why the closed form is not meant for this data.
    pub fn decline(self, reason: String) {
        let reason = if reason.is_empty() { "the function declines".to_owned() } else { reason };
        self.send(Err(NoCandidate::NotApplicable(reason)));
    }

    fn send(self, answer: Result<Candidate, NoCandidate>) {
        // Its asker waits for as long as this question lives.
        let _ = self.reply.send(answer);
    }
}
