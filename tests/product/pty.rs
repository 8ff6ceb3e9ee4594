//! The program in a pseudo-terminal, with a terminal emulator on the other end. The benchmark uses this too.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a test that fails waits this long.
const TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Clone, Copy)]
pub struct Size {
    pub columns: u16,
    pub rows: u16,
}

pub struct Pty {
    pub master: Box<dyn MasterPty + Send>,
    pub child: Box<dyn Child + Send + Sync>,
    pub parser: vt100::Parser,
    /// All bytes so far.
    pub output: Vec<u8>,
    writer: Box<dyn Write + Send>,
    chunks: Receiver<Vec<u8>>,
}

impl Pty {
    /// Runs a shell command with the built program on the path.
    pub fn start(folder: &Path, line: &str, size: Size, term: &str) -> Pty {
        let Size { columns, rows } = size;
        let pair = native_pty_system().openpty(PtySize { rows, cols: columns, ..PtySize::default() }).unwrap();
        let built = Path::new(env!("CARGO_BIN_EXE_astep")).parent().unwrap();
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", line]);
        command.cwd(folder);
        command.env("PATH", format!("{}:{}", built.display(), std::env::var("PATH").unwrap()));
        command.env("TERM", term);
        command.env("XDG_STATE_HOME", folder);
        command.env("LANG", "C.UTF-8");
        for name in ["NO_COLOR", "ASTEP_BACKGROUND", "EDITOR", "VISUAL", "LC_ALL", "LC_CTYPE"] {
            command.env_remove(name);
        }
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, chunks) = channel();
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                if sender.send(buffer[..count].to_vec()).is_err() {
                    break;
                }
            }
        });
        Pty {
            writer: pair.master.take_writer().unwrap(),
            master: pair.master,
            child,
            parser: vt100::Parser::new(rows.try_into().unwrap(), columns.try_into().unwrap(), 0),
            output: vec![],
            chunks,
        }
    }

    pub fn send(&mut self, keys: &str) -> &mut Pty {
        self.writer.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// As a terminal sends a paste to a program that has asked for brackets.
    #[allow(dead_code, reason = "the benchmark pastes nothing")]
    pub fn paste(&mut self, text: &str) -> &mut Pty {
        self.send(&format!("\x1b[200~{text}\x1b[201~"))
    }

    /// Reads until `is_there` holds, and returns whether it came to that before the program ended.
    pub fn until(&mut self, is_there: impl Fn(&Pty) -> bool) -> bool {
        while !is_there(self) {
            let Ok(chunk) = self.chunks.recv_timeout(TIMEOUT) else { return false };
            self.parser.process(&chunk);
            self.output.extend(chunk);
        }
        true
    }

    /// Waits until the text is on the screen, and panics if it never is.
    pub fn see(&mut self, text: &str) -> &mut Pty {
        assert!(
            self.until(|pty| pty.parser.screen().contents().contains(text)),
            "no `{text}` in\n{}",
            self.parser.screen().contents()
        );
        self
    }

    /// Reads all that is left, and waits for the end.
    pub fn finish(&mut self) -> portable_pty::ExitStatus {
        self.until(|_| false);
        for _ in 0..500 {
            match self.child.try_wait().unwrap() {
                Some(status) => return status,
                None => std::thread::sleep(Duration::from_millis(10)),
            }
        }
        panic!("it has not ended:\n{}", self.parser.screen().contents())
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
        }
    }
}
