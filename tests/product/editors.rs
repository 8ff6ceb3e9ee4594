//! Real editors, with the files of `editors/` and the language server.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::program::{Folder, PROGRAM, finish, in_project};

/// Runs Ex commands on `a.palg`, and gives what they write to `told`. Only `PROGRAM` is found as `astep`.
fn edit(editor: &[&str], folder: &Folder, commands: &[String]) -> String {
    folder.write("commands", commands.join("\n"));
    let inherited = std::env::var_os("PATH").unwrap();
    let path = [Path::new(PROGRAM).parent().unwrap().into()].into_iter().chain(std::env::split_paths(&inherited));
    let mut command = Command::new(editor[0]);
    command.args(&editor[1..]).args(["-n", "-i", "NONE", "-u", "NONE", "-S", "commands", "-c", "quitall!"]);
    command.current_dir(folder.path("")).env("PATH", std::env::join_paths(path).unwrap());
    command.envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, folder.path(""))));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let ran = finish(command, b"");
    assert!(ran.status == 0 && !ran.errors.contains("rror"), "{ran:?}");
    folder.read("told")
}

fn with_highlighting() -> String {
    format!("set encoding=utf-8 rtp^={} | filetype plugin on | syntax on", in_project("editors/vim").display())
}

#[test]
#[ignore = "needs Vim"]
fn reader_vim_gives_each_sample_its_class() {
    let samples = std::fs::read_to_string(in_project("editors/highlighting.txt")).unwrap();
    let samples = samples.lines().filter(|line| !line.starts_with('#')).map(|line| line.split_once(' ').unwrap());
    let mut text = String::new();
    let mut marks = vec![];
    let mut commands = vec![with_highlighting(), "edit a.palg".into()];
    for (line, (class, marked)) in (1..).zip(samples) {
        let mut code = String::new();
        for (index, piece) in marked.split(['«', '»']).enumerate() {
            if index % 2 == 1 {
                marks.push((class, piece, marked));
                let group = format!("synIDattr(synID({line}, {}, 1), 'name')", code.len() + 1);
                commands.push(format!("call writefile([{group}], 'told', 'a')"));
            }
            code += piece;
        }
        text += &format!("{code}\n");
    }
    let told = edit(&["vim", "-N", "-es"], Folder::new().write("a.palg", text), &commands);
    assert_eq!(told.lines().count(), marks.len());
    for ((class, piece, sample), group) in marks.into_iter().zip(told.lines()) {
        let found = match group.trim_start_matches("palg") {
            "Keyword" | "Item" | "Special" | "Boolean" => "keyword".into(),
            "Type" => "builtin".into(),
            "" | "Hole" => "name".into(),
            other => other.to_lowercase(),
        };
        assert_eq!(found, class, "`{piece}` in {sample}");
    }
}

/// The lines of the manual, or for a Neovim before 0.11 what did the same.
fn starting_the_server() -> Vec<String> {
    let manual = std::fs::read_to_string(in_project("docs/editors.md")).unwrap();
    let lines = manual.split_once("```lua\n").unwrap().1.split_once("```").unwrap().0.replace('\n', " ");
    let start = "vim.lsp.buf_attach_client(0, vim.lsp.start_client({ cmd = { 'astep', 'lsp' } }))";
    vec![
        format!("lua if vim.lsp.enable then {lines} end"),
        "edit a.palg".into(),
        format!("lua if not vim.lsp.enable then {start} end"),
    ]
}

#[test]
#[ignore = "needs Neovim"]
fn reader_neovim_mends_a_file_with_the_language_server() {
    let folder = Folder::new();
    folder.write("a.palg", "algorithm a\r\n# So far.\r\nstate { total: Nat }\r\nmain { print(\"😀\",totl) }\r\n");
    let tell = |value: &str| format!("lua vim.fn.writefile({{ {value} }}, 'told', 'a')");
    let after = |action: &str, condition: &str| {
        format!("lua {action}; assert(vim.wait(30000, function() return {condition} end))")
    };
    let result = |method: &str| {
        let params = format!("'textDocument/{method}', vim.lsp.util.make_position_params(0, 'utf-16')");
        format!("select(2, next(vim.lsp.buf_request_sync(0, {params}, 30000))).result")
    };
    let steps = [
        after("vim.ui.select = function(items, _, take) take(items[1]) end", "#vim.diagnostic.get(0) == 1"),
        "lua local first = vim.diagnostic.get(0)[1]; vim.fn.cursor(first.lnum + 1, first.col + 1)".into(),
        tell("vim.fn.expand('<cword>')"),
        after("vim.lsp.buf.code_action()", "#vim.diagnostic.get(0) == 0"),
        "call search('total)', 'cw')".into(),
        after("vim.lsp.buf.definition()", "vim.fn.line('.') == 3"),
        tell(&format!("{}.contents.value:match('total: Nat'), {0}.contents.value:match('So far.')", result("hover"))),
        tell(&format!("tostring(#{})", result("references"))),
        after("vim.lsp.buf.rename('sum_é')", "vim.fn.search('total', 'nw') == 0"),
        "lua (vim.lsp.buf.format or vim.lsp.buf.formatting_sync)({ timeout_ms = 30000 }, 30000)".into(),
        "write".into(),
    ];
    let commands = [vec![with_highlighting()], starting_the_server(), steps.into()].concat();
    assert_eq!(edit(&["nvim", "--headless"], &folder, &commands), "totl\ntotal: Nat\nSo far.\n2\n");
    assert_eq!(
        folder.read("a.palg"),
        "algorithm a\r\n# So far.\r\nstate { sum_é: Nat }\r\nmain { print(\"😀\", sum_é) }\r\n"
    );
}
