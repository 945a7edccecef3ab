// The sum goes round the loop as its field, and the optional as a flag and a number. The boxes of
// `@kept` are printed, and its optional is unwrapped without a test, so they must exist.
fourc-ir 1

struct %Sum {total: f64}

func @f(step: f64, limit: f64) -> f64 {
start:
    first: %Sum = struct.new step
    jump -> head(first)
head(sum: %Sum):
    total: f64 = field.get .total sum
    larger: f64 = add total, step
    next: %Sum = struct.new larger
    more: bool = lt larger, limit
    branch more -> head(next), done
done:
    found: f64? = some larger
    nothing: f64? = none
    exact: bool = eq larger, limit
    branch exact -> join(found), join(nothing)
join(answer: f64?):
    present: bool = is_some answer
    branch present -> yes, no
yes:
    number: f64 = unwrap answer
    return number
no:
    return step
}

func @kept(go: bool, x: f64) -> f64 {
start:
    a: %Sum = struct.new x
    b: %Sum = struct.new x
    found: f64? = some x
    nothing: f64? = none
    branch go -> join(a, found), join(b, nothing)
join(sum: %Sum, answer: f64?):
    print a
    number: f64 = unwrap answer
    return number
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

struct %Sum {total: f64}
entry @main

func @f(v0: f64, v1: f64) -> f64 {
b0:
    jump -> b1(v0)
b1(v2: f64):
    v3: f64 = add v2, v0
    v4: bool = lt v3, v1
    branch v4 -> b1(v3), b2
b2:
    v5: bool = const true
    v6: bool = const false
    v7: f64 = const 0.0
    v8: bool = eq v3, v1
    branch v8 -> b3(v5, v3), b3(v6, v7)
b3(v9: bool, v10: f64):
    branch v9 -> b4, b5
b4:
    return v10
b5:
    return v0
}

func @kept(v0: bool, v1: f64) -> f64 {
b0:
    v2: %Sum = struct.new v1
    v3: %Sum = struct.new v1
    v4: f64? = some v1
    v5: f64? = none
    branch v0 -> b1(v2, v4), b1(v3, v5)
b1(v6: %Sum, v7: f64?):
    print v2
    v8: f64 = unwrap v7
    return v8
}

func @main() {
b0:
    return
}
