// An index that is below the length of one array still needs its check for another.
// prints: 100101
// fails: index-out-of-bounds
fourc-ir 1

func @main() {
start:
    zero: i32 = const 0
    one: i32 = const 1
    long_text: str = text "abc"
    short_text: str = text "de"
    long: [i32] = str.bytes long_text
    short: [i32] = str.bytes short_text
    count: i32 = length long
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, count
    branch more -> body, done
body:
    byte: i32 = array.get short, i
    print byte
    next: i32 = add.checked i, one
    jump -> head(next)
done:
    return
}
