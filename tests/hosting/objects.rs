use std::sync::Arc;

use fourc::{Compiler, ErrorKind, Handle, HostState, HostType, Limits, Value};

use crate::{assert_says, programs};

/// The count of the `Arc` tells how many are alive.
#[derive(HostType)]
#[fourc(size = |bag| bag.bytes.capacity())]
struct Bag {
    bytes: Vec<u8>,
    _census: Arc<()>,
}

#[derive(HostType)]
struct Key;

#[derive(HostState, Default)]
struct Census(Arc<()>);

impl Census {
    fn bag(&self, size: usize) -> Bag {
        Bag { bytes: vec![0; size], _census: self.0.clone() }
    }

    fn alive(&self) -> usize {
        Arc::strong_count(&self.0) - 1
    }
}

fn compiler() -> Compiler {
    Compiler::new()
        .function("bag", |size: usize, census: &Census| census.bag(size))
        .function("key", || Key)
        .method("grow", |bag: &mut Bag, by: usize| bag.bytes.resize(bag.bytes.len() + by, 0))
        .method("pour", |bag: &mut Bag, other: &mut Bag| bag.bytes.append(&mut other.bytes))
        .property("size", |bag: &Bag| bag.bytes.len() as i32)
}

const SOURCE: &str = "
    [Bag] shelf = []
    func keep(b: Bag) -> Bag { push(shelf, b); return b }
    func isKept(b: Bag) -> bool { return #shelf > 0 and shelf[0] == b }
    func clear() { shelf = [] }
    func churn(count: int, size: uint64) { repeat count { bag(size) } }
    func hoard(size: uint64) { while { push(shelf, bag(size)) } }
    func swell() { let b = bag(0); while { b.grow(10000) } }
    func pourIntoItself() { let b = bag(1); b.pour(b) }
    func newKey() -> Key { return key() }";

#[test]
fn an_object_goes_when_neither_side_holds_it() {
    for program in programs(&compiler(), SOURCE) {
        let mut census = Census::default();
        let mut instance = program.instance();
        let held: Handle<Bag> = instance.call("keep", (census.bag(1),)).unwrap();
        instance.call::<Handle<Bag>>("keep", (census.bag(2),)).unwrap();
        instance.lend(&mut census).call::<()>("churn", (100, 1)).unwrap();
        instance.trim().unwrap();
        assert_eq!(census.alive(), 2);
        assert!(instance.call::<bool>("isKept", (&held,)).unwrap());

        instance.call::<()>("clear", ()).unwrap();
        instance.run().unwrap();
        instance.trim().unwrap();
        assert_eq!(census.alive(), 1);
        assert_eq!(held.borrow(&mut instance).unwrap().bytes.len(), 1);
        drop(instance);
        assert_eq!(census.alive(), 0);
    }
}

#[test]
fn objects_count_against_the_budget_and_cause_collections() {
    for program in programs(&compiler(), SOURCE) {
        let mut census = Census::default();
        let mut instance = program.instance();
        instance.set_limits(Limits::new().memory(4 << 20)).unwrap();
        instance.lend(&mut census).call::<()>("churn", (1000, 100_000)).unwrap();
        assert!(census.alive() <= 42, "{}", census.alive());

        let swollen = instance.lend(&mut census).call::<()>("swell", ());
        assert_eq!(swollen.unwrap_err().kind(), Some(ErrorKind::OutOfMemory));
        let hoarded = instance.lend(&mut census).call::<()>("hoard", (100_000,));
        assert_eq!(hoarded.unwrap_err().kind(), Some(ErrorKind::OutOfMemory));
        assert!((30..=43).contains(&census.alive()), "{}", census.alive());
    }
}

#[test]
fn a_handle_never_gives_a_wrong_object() {
    for program in programs(&compiler(), SOURCE) {
        let mut census = Census::default();
        let mut ours = program.instance();
        let mut theirs = program.instance();
        let bag = Handle::new(&mut ours, census.bag(1));
        let _in_the_same_place = Handle::new(&mut theirs, census.bag(2));
        assert_says(theirs.call::<bool>("isKept", (&bag,)), "another instance");
        assert_says(bag.borrow(&mut theirs).map(|_| ()), "another instance");

        assert_says(ours.call::<Handle<Bag>>("newKey", ()), "Rust has `Bag` where the script has");
        let key: Value = ours.call("newKey", ()).unwrap();
        assert_says(ours.call::<bool>("isKept", (key.clone(),)), "a `Key` does not fit");
        let disguised: Handle<Bag> = fourc::FromScript::from_script(key).unwrap();
        assert_says(disguised.borrow(&mut ours).map(|_| ()), "the object is a `Key`");
        assert_says(ours.lend(&mut census).call::<()>("pourIntoItself", ()), "borrowed twice");
    }
}

#[test]
fn state_is_there_only_for_the_call_that_it_was_lent_to() {
    #[derive(HostState)]
    struct NotSend(std::marker::PhantomData<std::rc::Rc<()>>);

    for program in programs(&compiler(), SOURCE) {
        let mut instance = program.instance();
        instance.lend(&mut Census::default()).call::<()>("churn", (1, 1)).unwrap();
        assert_says(instance.call::<()>("churn", (1, 1)), "Census` was lent");
        let mut other = NotSend(Default::default());
        assert_says(instance.lend(&mut other).call::<()>("churn", (1, 1)), "Census` was lent");
    }
}

#[test]
fn a_wrong_registration_is_reported_when_a_script_is_compiled() {
    /// Another type.
    #[derive(HostType)]
    #[fourc(name = "Key")]
    struct Other;

    assert_says(
        compiler().declare::<Other>().describe(),
        "two of the host's types have the name `Key`",
    );
    assert_says(compiler().method("twice", |n: i32| 2 * n).describe(), "must take an object first");
    assert_says(compiler().property("at", |_: &Key, n: i32| n).describe(), "take only its object");
    assert_says(compiler().setter("n", |_: &mut Key| ()).describe(), "its object and a value");
    assert_says(compiler().constant("ALL", vec![1]).describe(), "the constant `ALL` must be");
    assert_says(Compiler::new().doc("of nothing").describe(), "`doc` must follow");
    assert_says(compiler().function("any", |_: Value| ()).describe(), "derive `fourc::Data`");
}
