// An old array keeps pointing at young objects, and a cycle survives being moved.
// prints: Node {name: "1999", next: ...}1995
fourc-ir 1

struct %Node {name: str, next: %Node?}

func @main() {
start:
    zero: i32 = const 0
    one: i32 = const 1
    five: i32 = const 5
    last: i32 = const 2000
    nothing: %Node? = none
    nodes: [%Node?] = array.fill five, nothing
    jump -> head(zero)
head(i: i32):
    name: str = format i
    node: %Node = struct.new name, nothing
    link: %Node? = some node
    field.set .next node, link
    slot: i32 = rem i, five
    array.set nodes, slot, link
    next: i32 = add i, one
    more: bool = lt next, last
    branch more -> head(next), done
done:
    print node
    oldest: %Node? = array.get nodes, zero
    kept: %Node = unwrap oldest
    label: str = field.get .name kept
    print label
    return
}
