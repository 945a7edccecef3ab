//! A script's map behaves as a list of pairs does, whichever tables its keys call for.

use fourc::{Compiler, Engine, Language, Script};

const SOURCE: &str = "
    {int64, string} table = {}
    func apply(keys: [int64], removes: [bool]) -> string {
        for i, key in keys {
            if removes[i] { remove(table, key) }
            else if has(table, key) { table[key] += '+' }
            else { table[key] = '${i}' }
        }
        string text = ''
        for key, value in table { text += '${key}=${value} ' }
        return text
    }";

#[test]
fn dense_sparse_and_mixed_keys_keep_their_values_and_their_order() {
    for (seed, engine) in (0..16).zip([Engine::Interpreter, Engine::default()].iter().cycle()) {
        let script = Script::new(Language::CSquared, SOURCE);
        let mut instance = Compiler::new().engine(*engine).compile(&script).unwrap().instance();
        instance.set_gc_stress(seed < 4);
        let mut random = fastrand::Rng::with_seed(seed);
        let mut model: Vec<(i64, String)> = Vec::new();
        for _ in 0..12 {
            let range = random.choice([0..16, 0..500, -20..20, 0..i64::MAX]).unwrap();
            let share = random.choice([0.0, 0.3, 0.95]).unwrap();
            let (mut keys, mut removes) = (Vec::new(), Vec::new());
            for step in 0..200 {
                let is_removal = random.f64() < share;
                let known = random.choice(&model).filter(|_| is_removal).map(|entry| entry.0);
                let key = known.unwrap_or_else(|| random.i64(range.clone()));
                match model.iter_mut().find(|entry| entry.0 == key) {
                    _ if is_removal => model.retain(|entry| entry.0 != key),
                    Some(entry) => entry.1.push('+'),
                    None => model.push((key, step.to_string())),
                }
                keys.push(key);
                removes.push(is_removal);
            }
            let expected: String = model.iter().map(|(k, v)| format!("{k}={v} ")).collect();
            assert_eq!(instance.call::<String>("apply", (keys, removes)).unwrap(), expected);
        }
    }
}
