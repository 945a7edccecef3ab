// Removed keys leave the order, and a key that comes back goes last.
// prints: {["97"]: 97, ["98"]: 98, ["99"]: 99, ["0"]: 100}
// fails: key-not-found
fourc-ir 1

func @main() {
start:
    zero: i32 = const 0
    one: i32 = const 1
    three: i32 = const 3
    last: i32 = const 100
    table: {str: i32} = map.new
    jump -> head(zero)
head(i: i32):
    key: str = format i
    map.set table, key, i
    behind: i32 = sub i, three
    old: str = format behind
    map.remove table, old
    next: i32 = add i, one
    more: bool = lt next, last
    branch more -> head(next), done
done:
    first: str = format zero
    map.set table, first, next
    print table
    missing: i32 = map.get table, old
    return
}
