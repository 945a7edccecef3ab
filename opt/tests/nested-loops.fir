fourc-ir 1

func @scan(items: [i32]) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    ten: i32 = const 10
    jump -> outer(zero)
outer(round: i32):
    again: bool = lt round, ten
    branch again -> inner(zero), done
inner(i: i32):
    count: i32 = length items
    more: bool = lt i, count
    branch more -> body, next
body:
    item: i32 = array.get items, i
    j: i32 = add i, one
    array.set items, j, item
    jump -> inner(j)
next:
    later: i32 = add round, one
    jump -> outer(later)
done:
    return
}

func @main() {
start:
    return
}
