//! Text in and out: links, results and other tools' files.
