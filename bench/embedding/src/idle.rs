//! The memory that instances and calls take while they do nothing.

use fourc::{Compiler, Language, Progress, Script, Wait};

use crate::sandbox::megabytes;

pub(crate) const SCENARIOS: [&str; 5] = [
    "100,000 instances that have run",
    "200 instances after 50 MB of garbage each",
    "the same, after `trim`",
    "10,000 calls that wait, in one instance",
    "10,000 instances, each preempted",
];

const SOURCE: &str = "
    [string] names = []
    repeat 10 { push(names, 'no. ${#names}') }
    func garbage() { repeat 20 { [[int]] all = []; repeat 50000 { push(all, [#all]) } } }
    func waits() { let mine = [#names]; while { pause(); mine[0] += 1 } }
    func spins() { let mine = [#names]; while { mine[0] += 1 } }";

/// What is resident, with the kernel's page tables.
fn in_use() -> f64 {
    megabytes("VmRSS:") + megabytes("VmPTE:")
}

pub(crate) fn measure(compiler: Compiler, scenario: usize) -> String {
    let compiler = compiler.function("pause", || Wait::<()>::new(()));
    let program = compiler.compile(&Script::new(Language::CSquared, SOURCE)).unwrap();
    let task = |name| program.function::<(), ()>(name).unwrap().task(()).unwrap();
    let before = in_use();
    let mut instances = vec![program.instance()];
    let mut tasks = Vec::new();
    let count = [100_000, 200, 200, 10_000, 10_000][scenario];
    for _ in 0..count {
        let mut instance = program.instance();
        match scenario {
            0 => _ = instance.run().unwrap(),
            1 | 2 => instance.call("garbage", ()).unwrap(),
            3 => {
                let mut task = task("waits");
                assert_eq!(task.resume(&mut instances[0]).unwrap(), Progress::Waiting);
                tasks.push(task);
                continue;
            }
            _ => {
                let mut task = task("spins");
                assert_eq!(task.resume_for(&mut instance, 10_000).unwrap(), Progress::Preempted);
                tasks.push(task);
            }
        }
        if scenario == 2 {
            instance.trim().unwrap();
        }
        instances.push(instance);
    }
    let growth = in_use() - before;
    format!("{growth:.0} MB, {:.1} KB each", growth * 1024.0 / f64::from(count))
}
