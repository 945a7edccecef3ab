use std::hint::black_box;

use fourc::Compiler;

use crate::programs;

const SOURCE: &str = "
    [string] kept = []
    func garbage(n: int) -> int { [[int]] all = []; repeat n { push(all, [n, n]) }; return #all }
    func remember(n: int) -> int { push(kept, 'no. ${n}'); return #kept }
    func big() -> int { return bigFrame() }";

fn compiler() -> Compiler {
    Compiler::new().function("bigFrame", || black_box(&mut [1_u8; 1 << 20]).len() as i32)
}

#[test]
fn an_idle_instance_gives_its_memory_back() {
    for program in programs(&compiler(), SOURCE) {
        let mut instance = program.instance();
        instance.call::<i32>("remember", (1,)).unwrap();
        instance.keep_memory(true).call::<i32>("garbage", (200_000,)).unwrap();
        assert!(instance.memory_held() > 4 << 20);
        instance.keep_memory(false).call::<i32>("garbage", (200_000,)).unwrap();
        assert!(instance.memory_held() <= 512 << 10, "{}", instance.memory_held());
        instance.trim().unwrap();
        assert!(instance.memory_held() < 1 << 10, "{}", instance.memory_held());
        assert_eq!(instance.call::<i32>("remember", (2,)).unwrap(), 2);
    }
}

#[test]
fn a_hundred_thousand_instances_can_be_idle_at_once() {
    for program in programs(&compiler(), SOURCE) {
        let mut instances = Vec::new();
        for number in 0..100_000 {
            let mut instance = program.instance();
            assert_eq!(instance.call::<i32>("remember", (number,)).unwrap(), 1);
            instances.push(instance);
        }
        let held: usize = instances.iter().map(fourc::Instance::memory_held).sum();
        assert!(held <= 100_000 * 2048, "{held}");
        for instance in &mut instances {
            assert_eq!(instance.call::<i32>("remember", (0,)).unwrap(), 2);
        }
    }
}

#[test]
fn a_host_function_has_its_room_on_a_small_thread() {
    for program in programs(&compiler(), SOURCE) {
        let work = move || program.instance().call::<i32>("big", ()).unwrap();
        let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(work);
        assert_eq!(thread.unwrap().join().unwrap(), 1 << 20);
    }
}
