use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use fourc::{Compiler, Error, ErrorKind, HostType, Limits, Progress, Throw, Wait};

use crate::{assert_says, programs};

#[derive(HostType)]
struct Token(#[allow(dead_code)] Arc<()>);

fn compiler() -> Compiler {
    Compiler::new()
        .function("touch", |_: &Token| ())
        .function("ask", |question: String| Wait::<Result<String, Throw>>::new(question))
        .function("rest", || Wait::<()>::new(()))
        .function("cached", || Wait::ready(7))
        .async_function("later", |n: i32| async move {
            tokio::task::yield_now().await;
            assert!(n >= 0, "negative");
            n + 1
        })
}

const SOURCE: &str = "
    int turns = 0
    func chat(name: string) -> string {
        [string] heard = [name]
        repeat 3 { try { push(heard, ask('${name} ${#heard}')) } catch (e) { push(heard, '!${e}') } }
        return string(heard)
    }
    func sum(n: int64) -> int64 { int64 total = 0; for i in 1..n { total += i % 7 }; return total }
    func forever(t: Token) { while { turns += 1; rest(); touch(t) } }
    func turnsSoFar() -> int { return turns }
    func lookUp(n: int) -> int { return later(later(n)) + cached() }
    func endless() { while { } }";

fn token() -> Token {
    Token(Arc::default())
}

#[test]
fn waiting_tasks_take_turns_on_one_instance_and_any_thread() {
    for program in programs(&compiler(), SOURCE) {
        let mut instance = program.instance();
        instance.set_gc_stress(true);
        let chat = program.function::<(&str,), String>("chat").unwrap();
        let mut tasks = ["a", "b"].map(|name| chat.task((name,)).unwrap());
        for round in 1..=3 {
            for task in &mut tasks {
                let turn = || task.resume(&mut instance).unwrap();
                assert_eq!(
                    std::thread::scope(|scope| scope.spawn(turn).join().unwrap()),
                    Progress::Waiting
                );
                assert_says(task.resume(&mut instance), "has not been given one");
                let question = task.request::<String>().unwrap().to_uppercase();
                task.answer(if round == 2 { Err(Throw::new(question)) } else { Ok(question) })
                    .unwrap();
            }
        }
        let [a, b] = &mut tasks;
        assert_says(a.resume(&mut program.instance()), "another instance");
        assert_eq!(
            a.resume(&mut instance).unwrap(),
            Progress::Done(r#"["a", "A 1", "!A 2", "A 3"]"#.into())
        );
        assert_says(a.resume(&mut instance), "has ended");
        instance.run().unwrap();
        assert_says(b.resume(&mut instance), "before it was run again");
    }
}

#[test]
fn slices_end_at_the_same_fuel_on_both_engines_and_change_no_result() {
    let slices = programs(&compiler(), SOURCE).map(|program| {
        let mut instance = program.instance();
        let sum = program.function::<(i64,), i64>("sum").unwrap();
        let whole = sum.call(&mut instance, (10_000,)).unwrap();
        let fuel = instance.fuel_used();
        let mut task = sum.task((10_000,)).unwrap();
        let mut used = Vec::new();
        while let progress = task.resume_for(&mut instance, 1000).unwrap()
            && progress != Progress::Done(whole)
        {
            assert_eq!(progress, Progress::Preempted);
            assert!(matches!(sum.call(&mut instance, (1,)), Err(Error::Busy(_))));
            used.push(instance.fuel_used());
        }
        assert_eq!(instance.fuel_used(), fuel);
        assert!((fuel / 1050..=fuel / 1000).contains(&(used.len() as u64)));

        let mut dropped = sum.task((10_000,)).unwrap();
        assert_eq!(dropped.resume_for(&mut instance, 10).unwrap(), Progress::Preempted);
        drop(dropped);
        assert_eq!(sum.call(&mut instance, (3,)).unwrap(), 6);
        used
    });
    assert_eq!(slices[0], slices[1]);
}

#[test]
fn limits_are_for_the_whole_task_unless_they_are_renewed() {
    for program in programs(&compiler(), SOURCE) {
        let mut instance = program.instance();
        instance.set_limits(Limits::new().fuel(500)).unwrap();
        let forever = program.function::<(Token,), ()>("forever").unwrap();
        let mut task = forever.task((token(),)).unwrap();
        for _ in 0..1000 {
            task.renew_limits();
            assert_eq!(task.resume(&mut instance).unwrap(), Progress::Waiting);
        }
        assert_eq!(instance.call::<i32>("turnsSoFar", ()).unwrap(), 1000);
        let error = (0..500).find_map(|_| task.resume(&mut instance).err()).unwrap();
        assert_eq!(error.kind(), Some(ErrorKind::OutOfFuel));
        assert!(task.has_ended());
        assert_says(forever.call(&mut instance, (token(),)), "only in a task or an async call");
    }
}

#[test]
fn dropping_a_paused_call_frees_what_it_holds() {
    for program in programs(&compiler(), SOURCE) {
        let alive = Arc::new(());
        let mut instance = program.instance();
        let mut task =
            program.function::<_, ()>("forever").unwrap().task((Token(alive.clone()),)).unwrap();
        assert_eq!(task.resume(&mut instance).unwrap(), Progress::Waiting);
        instance.trim().unwrap();
        assert_eq!(Arc::strong_count(&alive), 2);
        drop(task);
        instance.trim().unwrap();
        assert_eq!(Arc::strong_count(&alive), 1);
    }
}

#[test]
fn ten_thousand_calls_can_be_paused_at_once() {
    for program in programs(&compiler(), SOURCE) {
        let mut instance = program.instance();
        let forever = program.function::<(Token,), ()>("forever").unwrap();
        let mut tasks: Vec<_> = (0..10_000).map(|_| forever.task((token(),)).unwrap()).collect();
        for _ in 0..3 {
            for task in &mut tasks {
                assert_eq!(task.resume(&mut instance).unwrap(), Progress::Waiting);
            }
        }
        assert_eq!(instance.call::<i32>("turnsSoFar", ()).unwrap(), 30_000);
    }
}

#[test]
fn a_top_level_can_wait_before_the_call_that_needs_it() {
    let source = "let name = ask('who'); func greet() -> string { return 'hello ${name}' }";
    for program in programs(&compiler(), source) {
        let mut instance = program.instance();
        let mut task = program.function::<(), String>("greet").unwrap().task(()).unwrap();
        assert_eq!(task.resume(&mut instance).unwrap(), Progress::Waiting);
        assert!(matches!(instance.call::<String>("greet", ()), Err(Error::Busy(_))));
        task.answer("Ada").unwrap();
        assert_eq!(task.resume(&mut instance).unwrap(), Progress::Done("hello Ada".into()));
        assert_eq!(instance.call::<String>("greet", ()).unwrap(), "hello Ada");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn async_calls_can_be_spawned_and_survive_a_future_that_panics() {
    for program in programs(&compiler(), SOURCE) {
        let work = async move {
            let mut instance = program.instance();
            assert_says(instance.call_async::<i32>("lookUp", (-1,)).await, "it panicked: negative");
            assert_says(instance.call_async::<String>("chat", ("",)).await, "only a task");
            assert_eq!(instance.call_async::<i32>("lookUp", (1,)).await.unwrap(), 10);
            instance.set_limits(Limits::new().timeout(Duration::from_millis(20))).unwrap();
            let endless = instance.call_async::<()>("endless", ()).await;
            assert_eq!(endless.unwrap_err().kind(), Some(ErrorKind::Timeout));
        };
        tokio::spawn(work).await.unwrap();
    }
}

#[test]
fn an_endless_async_call_yields_to_any_executor_and_can_be_dropped() {
    for program in programs(&compiler(), SOURCE) {
        let mut instance = program.instance();
        {
            let mut call = pin!(instance.call_async::<()>("endless", ()));
            for _ in 0..3 {
                assert!(matches!(
                    call.as_mut().poll(&mut Context::from_waker(Waker::noop())),
                    Poll::Pending
                ));
            }
        }
        assert_eq!(instance.call::<i64>("sum", (3,)).unwrap(), 6);
    }
}
