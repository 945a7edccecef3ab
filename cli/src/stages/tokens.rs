//! The tokens.

use fourc::frontend::{Token, TokenClass};
use fourc::source::Sources;
use serde::Serialize;

use super::{Place, brief, json_list, position};

fn text_of<'a>(token: &Token, sources: &'a Sources) -> &'a str {
    sources.get(token.span.file).map_or("", |source| &source.text()[token.span.range()])
}

pub(crate) fn line(token: &Token, sources: &Sources) -> String {
    format!(
        "{:<8} {:<14} {}",
        position(token.span, sources),
        token.kind,
        brief(text_of(token, sources))
    )
}

pub(crate) fn text(tokens: &[Token], sources: &Sources) -> String {
    tokens.iter().map(|token| line(token, sources) + "\n").collect()
}

pub(crate) fn json(tokens: &[Token], sources: &Sources) -> String {
    #[derive(Serialize)]
    struct Json<'a> {
        kind: &'a str,
        class: TokenClass,
        text: &'a str,
        span: Option<Place<'a>>,
    }
    let each = tokens.iter().map(|token| Json {
        kind: &token.kind,
        class: token.class,
        text: text_of(token, sources),
        span: Place::new(token.span, sources),
    });
    json_list("tokens", each)
}
