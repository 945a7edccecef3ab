// Endless recursion, with a reference in every frame for the collector to find.
// fails: stack-overflow
// unstressed
fourc-ir 1

func @descend(chain: [i32]) -> i32 {
start:
    count: i32 = length chain
    link: [i32] = array.new count
    below: i32 = call @descend link
    again: i32 = array.get chain, below
    return again
}

func @main() {
start:
    chain: [i32] = array.new
    result: i32 = call @descend chain
    return
}
