// Only a parameter keeps the box alive while collections make it old, and then only its field keeps
// each new string alive. At the end a product does not fit.
// prints: 1999
// fails: overflow
fourc-ir 1

struct %Box {text: str}

func @churn(box: %Box, turns: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    size: i32 = const 100
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, turns
    branch more -> body, done
body:
    text: str = format i
    field.set .text box, text
    litter: [i32] = array.fill size, i
    next: i32 = add i, one
    jump -> head(next)
done:
    last: str = field.get .text box
    print last
    square: i32 = mul.checked i, i
    cube: i32 = mul.checked square, i
    print cube
    return
}

func @main() {
start:
    empty: str = text ""
    turns: i32 = const 2000
    box: %Box = struct.new empty
    call @churn box, turns
    return
}
