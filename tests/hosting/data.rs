use fourc::{BigInt, Compiler, Data, Engine, ErrorKind, Language, Script, Throw};

use crate::{assert_says, programs};

#[derive(Data, Clone, Copy, Debug, PartialEq)]
enum Suit {
    Hearts,
    #[fourc(name = "Spades")]
    Pikes,
}

#[derive(Data, Clone, Debug, PartialEq)]
struct Card {
    suit: Suit,
    rank: u8,
    note: Option<String>,
}

#[test]
fn structs_enums_text_and_slices_cross_in_a_host_signature() {
    let best = |cards: &[Card], note: &str| {
        let card = cards.iter().max_by_key(|card| card.rank)?;
        Some(Card { note: Some(note.to_owned()), ..card.clone() })
    };
    let source = "
        func pick(cards: [Card]) -> Card {
            Card card = best(cards, 'picked')
            if card.suit == TRUMPS { card.rank += 1 }
            return card
        }";
    let compiler = Compiler::new().function("best", best).constant("TRUMPS", Suit::Pikes);
    for program in programs(&compiler, source) {
        let mut instance = program.instance();
        instance.set_gc_stress(true);
        let cards = vec![
            Card { suit: Suit::Hearts, rank: 3, note: None },
            Card { suit: Suit::Pikes, rank: 9, note: None },
        ];
        let picked: Card = instance.call("pick", (cards,)).unwrap();
        assert_eq!(picked, Card { suit: Suit::Pikes, rank: 10, note: Some("picked".into()) });
    }
}

#[test]
fn a_mismatch_names_the_field_and_both_types() {
    let source = "
        struct Worded { suit: string; rank: string; note: string? }
        struct Wide { suit = 'Hearts'; rank = 300; note: string? }
        struct Short { suit: string; rank: int }
        func worded() -> Worded { return new Worded }
        func wide() -> Wide { return new Wide }
        func short(s: Short) {}
        func clubs() -> string { return 'Clubs' }";
    let mut instance = programs(&Compiler::new(), source)[0].instance();
    let both = "in the field `rank` of `Card`, Rust has `u8` where the script has `str`";
    assert_says(instance.call::<Card>("worded", ()), both);
    let range = "in the field `rank` of `Card`, the integer 300 does not fit the Rust type `u8`";
    assert_says(instance.call::<Card>("wide", ()), range);
    let card = Card { suit: Suit::Hearts, rank: 1, note: None };
    assert_says(instance.call::<()>("short", (card,)), "`Short` has no field `note`");
    assert_says(instance.call::<Suit>("clubs", ()), "which is `Hearts` or `Spades`");
}

#[test]
fn integers_of_any_size_cross() {
    let reversed = |n: BigInt| n.to_string().chars().rev().collect::<String>().parse::<BigInt>();
    let script =
        Script::new(Language::Carlos, "function f(n: int): int { return reversed(n * 10 + 1); }");
    for engine in [Engine::Interpreter, Engine::default()] {
        let compiler = Compiler::new().engine(engine).function("reversed", reversed);
        let mut instance = compiler.compile(&script).unwrap().instance();
        let long: BigInt = "2".repeat(60).parse().unwrap();
        let answer: BigInt = instance.call("f", (long,)).unwrap();
        assert_eq!(answer.to_string(), format!("1{}", "2".repeat(60)));
        assert_eq!(instance.call::<i128>("f", (5,)).unwrap(), 15);
    }
}

#[test]
fn a_script_can_catch_what_the_host_throws_but_not_its_failure() {
    let compiler = Compiler::new()
        .function("throws", || Err::<(), _>(Throw::new("no")))
        .function("fails", || Err::<(), _>("never"));
    let source = "
        func caught() { try { defer puts('deferred'); throws() } catch (e) { puts(e) } }
        func uncaught() { throws() }
        func failed() { try { fails() } catch (e) { puts(e) } }";
    for program in programs(&compiler, source) {
        let mut instance = program.instance();
        instance.call::<()>("caught", ()).unwrap();
        assert_eq!(
            instance.call::<()>("uncaught", ()).unwrap_err().kind(),
            Some(ErrorKind::UncaughtException)
        );
        assert_eq!(
            instance.call::<()>("failed", ()).unwrap_err().kind(),
            Some(ErrorKind::HostError)
        );
        assert_eq!(instance.take_output(), "deferred\nno\n");
    }
}

#[test]
fn generic_code_can_pass_a_function_on() {
    fn add<A: fourc::FromScript, R: fourc::HostResult>(
        function: impl Fn(A) -> R + Send + Sync + 'static,
    ) -> Compiler {
        Compiler::new().function("first", function)
    }
    fn add_second(
        compiler: Compiler,
        function: impl Fn(&mut i32, &str) -> i32 + Send + Sync + 'static,
    ) -> Compiler {
        compiler.function_with_state("second", || 40, function)
    }
    let compiler = add_second(add(|n: i32| n.to_string()), |base, text| *base + text.len() as i32);
    let program = &programs(&compiler, "func f() -> int { return second(first(10)) }")[0];
    assert_eq!(program.instance().call::<i32>("f", ()).unwrap(), 42);
}
