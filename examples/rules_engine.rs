//! A shop whose pricing rules are a script. The script calls back for stock, and keeps a count
//! between calls.

#![allow(clippy::disallowed_macros, reason = "a host does its own I/O")]

use std::collections::HashMap;

use fourc::{Compiler, Language, Limits, Script, Serde};
use serde::{Deserialize, Serialize};

const RULES: &str = r#"
struct Order { item: string; quantity: int; coupon: string? }
struct Quote(cents: int, reason: string) { cents: int; reason: string }

int couponsLeft = 1

func quote(order: Order) -> Quote {
    let cents = unitPrice(order.item) * order.quantity
    if (order.coupon == "WELCOME" and couponsLeft > 0) {
        couponsLeft -= 1
        return new Quote(cents / 2, "coupon")
    }
    if (order.quantity >= 10) { return new Quote(cents * 9 / 10, "bulk") }
    return new Quote(cents, "list price")
}
"#;

#[derive(Serialize)]
struct Order {
    item: &'static str,
    quantity: u32,
    coupon: Option<&'static str>,
}

#[derive(Deserialize)]
struct Quote {
    cents: u32,
    reason: String,
}

fn quotes() -> fourc::Result<Vec<String>> {
    let prices = HashMap::from([("tea", 400), ("mug", 900)]);
    let unit_price =
        move |item: String| prices.get(&*item).copied().ok_or(format!("we sell no {item}"));
    let compiler = Compiler::new().function("unitPrice", unit_price);
    let rules = compiler.compile(&Script::new(Language::CSquared, RULES))?;
    let quote = rules.function::<(Serde<Order>,), Serde<Quote>>("quote")?;

    let mut shop = rules.instance();
    shop.set_limits(Limits::new().fuel(10_000).memory(1 << 20))?;
    let orders = [("tea", 2, Some("WELCOME")), ("yacht", 1, None), ("mug", 10, Some("WELCOME"))];
    let lines = orders.map(|(item, quantity, coupon)| {
        match quote.call(&mut shop, (Serde(Order { item, quantity, coupon }),)) {
            Ok(Serde(quote)) => {
                format!("{quantity} {item}: {} cents ({})", quote.cents, quote.reason)
            }
            Err(error) => error.to_string(),
        }
    });
    Ok(lines.into())
}

fn main() -> fourc::Result<()> {
    quotes()?.iter().for_each(|line| println!("{line}"));
    Ok(())
}

#[test]
fn the_coupon_works_once_and_a_failed_order_does_no_harm() {
    let lines = quotes().unwrap();
    assert_eq!(lines[0], "2 tea: 400 cents (coupon)");
    assert!(lines[1].ends_with("we sell no yacht"), "{}", lines[1]);
    assert_eq!(lines[2], "10 mug: 8100 cents (bulk)");
}
