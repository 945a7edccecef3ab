// An index that is known to be below the length can still be negative, so its check must stay.
// prints: 777
// fails: index-out-of-bounds
fourc-ir 1

func @main() {
start:
    one: i32 = const 1
    seven: i32 = const 7
    text: str = text "abc"
    digits: [i32] = str.bytes text
    count: i32 = length digits
    last: i32 = sub.checked count, one
    jump -> head(last)
head(i: i32):
    array.set digits, i, seven
    print seven
    next: i32 = sub.checked i, one
    jump -> head(next)
}
