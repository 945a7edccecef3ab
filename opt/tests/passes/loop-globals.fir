// `total` is loaded before the loop. `calls` is not, because a callee writes it.
fourc-ir 1

global @total: i32
global @calls: i32

func @note(n: i32) {
start:
global.set @calls n
    return
}

func @f(go: bool) {
start:
    jump -> head
head:
    total: i32 = global.get @total
    calls: i32 = global.get @calls
    sum: i32 = add total, calls
global.set @total sum
global.set @calls total
    call @note sum
    branch go -> head, done
done:
    return
}

func @main() {
b:
    return
}
