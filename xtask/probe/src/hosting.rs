//! Calls that pause and call back, which switch stacks where a platform has them.

use fourc::{Callback, Compiler, Engine, Language, Progress, Script, Wait, WithCaller};

use crate::Tally;

const SOURCE: &str = "
    function square(n: int): int { return [n * n][0]; }
    function total(first: int): int {
      let seen = [first];
      repeat 20 { seen = [seen[0] + apply(square, ask())]; }
      return seen[0];
    }";

pub(crate) fn check(tally: &mut Tally) {
    for engine in [Engine::default(), Engine::Interpreter] {
        tally.trial(&format!("tasks that wait and are preempted, on {engine:?}"), || {
            match take_turns(engine) {
                Ok(totals) if totals == [180, 181, 182] => Vec::new(),
                other => vec![format!("they gave {other:?}")],
            }
        });
    }
    tally.end_part("paused calls");
}

/// Three tasks of one instance take turns, with a collection at every allocation.
fn take_turns(engine: Engine) -> fourc::Result<Vec<i64>> {
    let apply =
        |f: Callback<(i64,), i64>, n: i64| WithCaller::new(move |caller| f.call(caller, (n,)));
    let compiler = Compiler::new()
        .engine(engine)
        .function("apply", apply)
        .function("ask", || Wait::<i64>::new(()));
    let program = compiler.compile(&Script::new(Language::Carlos, SOURCE))?;
    let total = program.function::<(i64,), i64>("total")?;
    let mut instance = program.instance();
    instance.set_gc_stress(true);

    let mut tasks =
        std::collections::VecDeque::from([total.task((0,))?, total.task((1,))?, total.task((2,))?]);
    let mut totals = Vec::new();
    while let Some(mut task) = tasks.pop_front() {
        match task.resume_for(&mut instance, 5)? {
            Progress::Done(sum) => totals.push(sum),
            Progress::Preempted => tasks.push_front(task),
            Progress::Waiting => {
                task.answer(3)?;
                tasks.push_back(task);
            }
        }
    }
    Ok(totals)
}
