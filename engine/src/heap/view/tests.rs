//! Safe code cannot misuse a view: each mistake is a panic, in every build.

use std::ops::Range;
use std::sync::Arc;

use fourc_common::Source;
use fourc_common::ir::{self, Type};

use crate::heap::{Handle, Heap, Mutator, NoFrames};
use crate::image::Image;
use crate::meter::Meter;

const MODULE: &str = "fourc-ir 1
func @main() {
start:
    list: [str] = array.new
    last: str = array.pop list
    table: {str: str} = map.new
    return
}
";

struct Types {
    list: Type,
    map: Type,
}

/// Runs `test` on a heap that collects, and so moves its objects, at every allocation.
fn with_heap(test: impl FnOnce(&mut Mutator<'_>, Types)) {
    let mut module = ir::read(&Source::new("test.fir", MODULE)).unwrap();
    let types =
        Types { list: module.types.array(Type::STR), map: module.types.map(Type::STR, Type::STR) };
    let mut heap = Heap::new(Arc::new(Image::new(module)), true);
    heap.set_budget(1 << 20);
    heap.set_stress(true);
    test(&mut Mutator::new(&mut heap, &Meter::default(), &mut NoFrames), types);
}

#[test]
fn a_handle_follows_its_value_as_that_moves() {
    with_heap(|heap, types| {
        let text = heap.new_string("kept").unwrap().hold();
        let first_address = heap.get(text).word();
        let list = heap.filled_array(types.list, 0, text).unwrap().hold();
        for _ in 0..100 {
            heap.push(list, text).unwrap();
        }
        assert_ne!(heap.get(text).word(), first_address);
        let last = heap.get(list).as_array().get(99);
        assert_eq!(last.word(), heap.get(text).word());
        assert_eq!(last.as_str().as_ascii(), Some(&b"kept"[..]));
    });
}

#[test]
#[should_panic = "no array"]
fn a_value_has_no_view_of_another_type() {
    with_heap(|heap, _| _ = heap.empty_string().as_array());
}

#[test]
#[should_panic = "cannot be made from bits"]
fn a_reference_cannot_be_forged() {
    with_heap(|heap, _| _ = heap.scalar(Type::STR, 8));
}

#[test]
#[should_panic = "does not belong here"]
fn a_value_of_another_type_cannot_be_stored() {
    with_heap(|heap, types| {
        let map = heap.new_map(types.map).unwrap().hold();
        let key = heap.empty_string().hold();
        let number = heap.scalar(Type::I64, 8).hold();
        _ = heap.map_set(map, key, number);
    });
}

#[test]
#[should_panic = "does not belong here"]
fn a_value_of_another_heap_cannot_be_stored() {
    with_heap(|heap, types| {
        let list = heap.new_array(types.list, 1, |heap, _| heap.empty_string()).unwrap();
        with_heap(|other, _| list.as_array().set(0, other.new_string("foreign").unwrap()));
    });
}

#[test]
#[should_panic = "out of bounds"]
fn the_spare_room_of_a_list_cannot_be_read() {
    with_heap(|heap, types| {
        let list = heap.new_array(types.list, 1, |heap, _| heap.empty_string()).unwrap().as_array();
        list.pop();
        list.get(0);
    });
}

#[test]
#[should_panic = "out of bounds"]
fn a_handle_does_not_outlive_a_failed_allocation() {
    with_heap(|heap, types| {
        let text = heap.new_string("lost").unwrap().hold();
        assert!(heap.filled_array(types.list, 1 << 20, text).is_err());
        heap.get(text);
    });
}

/// A map of the keys "0" to "99", less those in `removed`.
fn numbered_map(heap: &mut Mutator<'_>, ty: Type, removed: Range<usize>) -> Handle {
    let map = heap.new_map(ty).unwrap().hold();
    for number in 0..100 {
        let key = heap.new_string(&number.to_string()).unwrap().hold();
        heap.map_set(map, key, key).unwrap();
    }
    for number in removed {
        let key = heap.new_string(&number.to_string()).unwrap().hold();
        heap.get(map).as_map().remove(heap.get(key));
    }
    map
}

#[test]
fn a_walk_leaps_over_old_gaps_and_can_go_back() {
    with_heap(|heap, types| {
        let map = numbered_map(heap, types.map, 1..98);
        let walk = heap.new_walk(map, types.list).unwrap().as_walk();
        let key_at = |index| walk.key(index).0.as_str().chars().collect::<String>();
        assert_eq!(walk.key(1).1, 2);
        assert_eq!([2, 2, 0, 1, 0].map(key_at), ["99", "99", "0", "98", "0"]);
    });
}

#[test]
#[should_panic = "no array"]
fn a_walk_has_no_view_as_an_array() {
    with_heap(|heap, types| {
        let map = numbered_map(heap, types.map, 0..0);
        heap.new_walk(map, types.list).unwrap().as_array();
    });
}
