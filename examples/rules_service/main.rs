//! A tokio service that runs its customers' rules, with async look-ups and under limits. It speaks
//! lines over TCP, and this program is its client too:
//!
//! ```text
//! rule SHOP SOURCE           →  ok, or the mistakes
//! pay SHOP CUSTOMER CENTS    →  the verdict, or why there is none
//! ```

#![allow(clippy::disallowed_macros, reason = "a host does its own I/O")]

mod service;

use std::time::Duration;

use fourc::HostError;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

use crate::service::{Payment, Service};

async fn serve(listener: TcpListener, service: Service) {
    while let Ok((connection, _)) = listener.accept().await {
        tokio::spawn(converse(connection, service.clone()));
    }
}

async fn converse(connection: TcpStream, service: Service) -> std::io::Result<()> {
    let (reader, mut writer) = connection.into_split();
    let mut lines = BufReader::new(reader).lines();
    while let Some(line) = lines.next_line().await? {
        let reply = reply_to(&line, &service).await.unwrap_or_else(|error| error.to_string());
        writer.write_all(format!("{}\n", reply.replace('\n', " ")).as_bytes()).await?;
    }
    Ok(())
}

async fn reply_to(line: &str, service: &Service) -> Result<String, HostError> {
    let words: Vec<&str> = line.splitn(3, ' ').collect();
    match words[..] {
        ["rule", shop, source] => service.upload(shop, source).await.map(|()| "ok".to_owned()),
        ["pay", shop, rest] if let Some((customer, cents)) = rest.split_once(' ') => {
            let payment = Payment { customer: customer.to_owned(), cents: cents.parse()? };
            Ok(format!("{:?}", service.decide(shop, payment).await?))
        }
        _ => Err("say `rule SHOP SOURCE` or `pay SHOP CUSTOMER CENTS`".into()),
    }
}

const REQUESTS: [&str; 11] = [
    "rule tea func judge(p: Payment) -> Verdict { \
        try { if history(p.customer).disputes > 0 { return Verdict.Refuse } } \
        catch (e) { if p.cents > 5000 { return Verdict.Review } }; \
        return Verdict.Accept }",
    "pay tea ada 9000",
    "pay tea mallory 100",
    "pay tea stranger 9000",
    "pay tea slow 100",
    "rule typo func judge(p: Payment) -> Verdict { return p.cents }",
    "rule hog func judge(p: Payment) -> Verdict { \
        if p.cents == 1 { while { } }; \
        if p.cents == 2 { let s = 'x'; while { s += s } }; \
        while { history('ada') } }",
    "pay hog ada 1",
    "pay hog ada 2",
    "pay hog ada 3",
    "pay tea ada 100",
];

/// Starts the service on a free port of this machine, and gives its reply to each request.
async fn try_out() -> Result<Vec<String>, HostError> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let (reader, mut writer) = TcpStream::connect(listener.local_addr()?).await?.into_split();
    tokio::spawn(serve(listener, Service::new(Duration::from_secs(2))));

    let mut lines = BufReader::new(reader).lines();
    let mut replies = Vec::new();
    for request in REQUESTS {
        writer.write_all(format!("{request}\n").as_bytes()).await?;
        replies.push(lines.next_line().await?.ok_or("the service hung up")?);
    }
    Ok(replies)
}

#[tokio::main]
async fn main() -> Result<(), HostError> {
    for (request, reply) in REQUESTS.iter().zip(try_out().await?) {
        println!("{request:24.24} → {reply}");
    }
    Ok(())
}

#[tokio::test]
async fn good_rules_decide_and_bad_ones_harm_nobody() {
    let replies = try_out().await.unwrap();
    let expected = [
        "ok",
        "Accept",
        "Refuse",
        "Review",
        "deadline has elapsed",
        "`Verdict`",
        "ok",
        "units of fuel",
        "memory",
        "too many look-ups",
        "Accept",
    ];
    for (reply, part) in replies.iter().zip(expected) {
        assert!(reply.contains(part), "{reply}");
    }
}
