//! Splits shell code into commands and words, well enough to see which files it names.

/// The simple commands of some shell code.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Script {
    /// The words of each, without their quotes. Nothing is expanded.
    pub(crate) commands: Vec<Vec<String>>,
    /// The files that output is redirected to.
    pub(crate) written: Vec<String>,
}

impl Script {
    pub(crate) fn parse(code: &str) -> Self {
        let mut script = Self::default();
        let (mut command, mut word, mut is_target) = (Vec::new(), String::new(), false);
        let code = code.replace("\\\n", " ");
        let mut letters = code.chars().chain(['\n']).peekable();
        while let Some(letter) = letters.next() {
            match letter {
                '\'' | '"' => word.extend(letters.by_ref().take_while(|&next| next != letter)),
                '\\' => word.extend(letters.next()),
                '#' if word.is_empty() => while letters.next_if(|&next| next != '\n').is_some() {},
                ' ' | '\t' | '\r' | '<' | '>' | '\n' | ';' | '|' | '&' | '(' | ')' | '`' => {
                    if !word.is_empty() {
                        let words = if is_target { &mut script.written } else { &mut command };
                        words.push(std::mem::take(&mut word));
                        is_target = false;
                    }
                    if letter == '>' {
                        is_target = true;
                        letters.next_if_eq(&'&');
                    } else if !" \t\r<".contains(letter) && !command.is_empty() {
                        script.commands.push(std::mem::take(&mut command));
                    }
                }
                _ => word.push(letter),
            }
        }
        script
    }
}

/// The commands of a batch file, in a form that [`Script::parse`] reads.
pub(crate) fn from_batch(code: &str) -> String {
    let code = code.replace("\r\n", "\n").replace("^\n", " ").replace('\\', "/");
    let code =
        code.replace("%~dp0", "./").replace("%GSA_STUDY_DIR%", ".").replace(['\'', '#'], "_");
    let is_remark = |line: &str| line.starts_with(':') || line.to_lowercase().starts_with("rem ");
    let lines = code.lines().map(|line| line.trim_start_matches([' ', '\t', '@']));
    // A quote ends with its line.
    let closing = |line: &str| if line.matches('"').count() % 2 == 1 { "\"\n" } else { "\n" };
    lines.filter(|line| !is_remark(line)).flat_map(|line| [line, closing(line)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_quotes_and_redirections() {
        let script = Script::parse(
            "cd 'my case'&&./solve <in.dat >log 2>&1 # it's slow\ny=$(tail \\\n a\\ b)",
        );
        let commands = [vec!["cd", "my case"], vec!["./solve", "in.dat", "2"]];
        assert_eq!(script.commands[..2], commands);
        assert_eq!(script.commands[2..], [vec!["y=$"], vec!["tail", "a b"]]);
        assert_eq!(script.written, ["log", "1"]);
    }

    #[test]
    fn a_batch_file_has_other_quotes_and_separators() {
        let code = "@echo it's \"on\r\nREM old.exe\r\n\"%~dp0my bin\\solve\" ^\r\n in\\a.dat";
        let script = Script::parse(&from_batch(code));
        assert_eq!(script.commands[1..], [["./my bin/solve", "in/a.dat"]]);
    }
}
