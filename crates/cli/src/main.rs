//! The `obbtree` command: a thin front on the library.

mod answer;
mod args;
mod files;
mod pose;
mod progress;
mod terminal;
mod verbs;

use clap::Parser;
use std::io;
use std::process::ExitCode;

const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let command = args::Command::parse();
    files::allow_folders(&command.allow_folder);
    let printed = verbs::run(&command.verb).and_then(|answer| match answer.print(command.json) {
        // A reader that has seen enough may close the pipe.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the answer: {error}").into())
        }
        _ => Ok(answer.status),
    });
    printed.map_or_else(
        |error| {
            terminal::complain(&error.to_string());
            BAD_INPUT.into()
        },
        ExitCode::from,
    )
}
