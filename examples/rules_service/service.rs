//! Each shop uploads a rule that judges its payments. The service trusts none of them.

use std::collections::HashMap;
use std::sync::{Arc, RwLock};
use std::time::Duration;

use fourc::{
    Compiler, Data, Function, HostError, HostState, Language, Limits, Program, Script, Throw,
};

/// What a customer wants to pay.
#[derive(Data)]
pub(crate) struct Payment {
    pub(crate) customer: String,
    pub(crate) cents: i64,
}

/// What is known of a customer.
#[derive(Data)]
struct History {
    orders: i32,
    /// The payments that were taken back.
    disputes: i32,
}

#[derive(Data, Debug)]
pub(crate) enum Verdict {
    Accept,
    Review,
    Refuse,
}

/// What belongs to one decision.
#[derive(HostState)]
struct Quota {
    lookups_left: u32,
}

/// It stands for a database on another machine.
async fn fetch_history(customer: &str) -> Option<History> {
    let delay = if customer == "slow" { 60_000 } else { 5 };
    tokio::time::sleep(Duration::from_millis(delay)).await;
    match customer {
        "ada" => Some(History { orders: 40, disputes: 0 }),
        "mallory" => Some(History { orders: 3, disputes: 2 }),
        _ => None,
    }
}

fn compiler() -> Compiler {
    let history = |quota: &mut Quota, customer: String| {
        let is_allowed = quota.lookups_left > 0;
        quota.lookups_left = quota.lookups_left.saturating_sub(1);
        async move {
            if !is_allowed {
                return Err(Throw::new("too many look-ups"));
            }
            fetch_history(&customer).await.ok_or(Throw::new(format!("{customer} is unknown")))
        }
    };
    Compiler::new()
        .max_source_size(64 << 10)
        .declare::<Payment>()
        .declare::<Verdict>()
        .async_function("history", history)
        .doc("Looks a customer up. It throws for one who is unknown, and after three look-ups.")
}

#[derive(Clone)]
struct Rule {
    program: Program,
    judge: Function<(Payment,), Verdict>,
}

#[derive(Clone)]
pub(crate) struct Service {
    rules: Arc<RwLock<HashMap<String, Rule>>>,
    patience: Duration,
}

impl Service {
    pub(crate) fn new(patience: Duration) -> Service {
        Service { rules: Arc::default(), patience }
    }

    /// A rule with a mistake, or without the right `judge`, is refused here and not at a payment.
    pub(crate) async fn upload(&self, shop: &str, source: &str) -> Result<(), HostError> {
        let script = Script::new(Language::CSquared, source);
        let program = tokio::task::spawn_blocking(move || compiler().compile(&script)).await??;
        let rule = Rule { judge: program.function("judge")?, program };
        self.rules.write().expect("nobody panics with the lock").insert(shop.to_owned(), rule);
        Ok(())
    }

    /// Each decision has an instance of its own, so none can leave anything behind for the next.
    pub(crate) async fn decide(&self, shop: &str, payment: Payment) -> Result<Verdict, HostError> {
        let rule = self.rules.read().expect("nobody panics with the lock").get(shop).cloned();
        let rule = rule.ok_or("the shop has no rule")?;
        let mut instance = rule.program.instance();
        instance.set_limits(Limits::new().fuel(5_000_000).memory(1 << 20).output(0))?;

        let mut quota = Quota { lookups_left: 3 };
        let mut caller = instance.lend(&mut quota);
        // When the time is up the call is dropped, wherever it is.
        let verdict =
            tokio::time::timeout(self.patience, rule.judge.call_async(&mut caller, (payment,)));
        Ok(verdict.await??)
    }
}
