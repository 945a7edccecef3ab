// == applies: an index with a base and an offset
func @f(a: [i32], base: i32, n: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, n
    branch more -> body, done
body:
    j: i32 = add base, i
    k: i32 = add j, one
    array.set a, k, i
    next: i32 = add i, one
    jump -> head(next)
done:
    return
}
// -- after --
func @f(v0: [i32], v1: i32, v2: i32) {
b0:
    v3: i32 = const 0
    v4: i32 = const 1
    v5: i32 = const 0
    v6: bool = ge v1, v5
    branch v6 -> b1, b6
b1:
    v7: i32 = const 536870912
    v8: bool = le v1, v7
    branch v8 -> b2, b6
b2:
    v9: i32 = length v0
    v10: i32 = sub v9, v1
    v11: i32 = const 1
    v12: i32 = sub v10, v11
    v13: bool = le v2, v12
    branch v13 -> b3, b6
b3:
    jump -> b4(v3)
b4(v14: i32):
    v15: bool = lt v14, v2
    branch v15 -> b5, b9
b5:
    v16: i32 = add v1, v14
    v17: i32 = add v16, v4
    array.set v0, v17, v14
    v18: i32 = add v14, v4
    jump -> b4(v18)
b6:
    jump -> b7(v3)
b7(v19: i32):
    v20: bool = lt v19, v2
    branch v20 -> b8, b9
b8:
    v21: i32 = add v1, v19
    v22: i32 = add v21, v4
    array.set v0, v22, v19
    v23: i32 = add v19, v4
    jump -> b7(v23)
b9:
    return
}

// == applies: a variable that falls
func @f(a: [i32], first: i32, n: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    jump -> head(first)
head(i: i32):
    more: bool = ge i, n
    branch more -> body, done
body:
    array.set a, i, i
    next: i32 = sub i, one
    jump -> head(next)
done:
    return
}
// -- after --
func @f(v0: [i32], v1: i32, v2: i32) {
b0:
    v3: i32 = const 0
    v4: i32 = const 1
    v5: i32 = const 0
    v6: bool = ge v2, v5
    branch v6 -> b1, b5
b1:
    v7: i32 = length v0
    v8: i32 = const 1
    v9: i32 = sub v7, v8
    v10: bool = le v1, v9
    branch v10 -> b2, b5
b2:
    jump -> b3(v1)
b3(v11: i32):
    v12: bool = ge v11, v2
    branch v12 -> b4, b8
b4:
    array.set v0, v11, v11
    v13: i32 = sub v11, v4
    jump -> b3(v13)
b5:
    jump -> b6(v1)
b6(v14: i32):
    v15: bool = ge v14, v2
    branch v15 -> b7, b8
b7:
    array.set v0, v14, v14
    v16: i32 = sub v14, v4
    jump -> b6(v16)
b8:
    return
}

// == applies: a stride from before the loop
func @f(a: [i32], stride: i32, n: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, n
    branch more -> body, done
body:
    array.set a, i, i
    next: i32 = add i, stride
    jump -> head(next)
done:
    return
}
// -- after --
func @f(v0: [i32], v1: i32, v2: i32) {
b0:
    v3: i32 = const 0
    v4: i32 = const 1
    v5: i32 = const 0
    v6: bool = ge v1, v5
    branch v6 -> b1, b7
b1:
    v7: i32 = const 536870912
    v8: bool = le v1, v7
    branch v8 -> b2, b7
b2:
    v9: i32 = const 536870912
    v10: bool = le v2, v9
    branch v10 -> b3, b7
b3:
    v11: i32 = length v0
    v12: bool = le v2, v11
    branch v12 -> b4, b7
b4:
    jump -> b5(v3)
b5(v13: i32):
    v14: bool = lt v13, v2
    branch v14 -> b6, b10
b6:
    array.set v0, v13, v13
    v15: i32 = add v13, v1
    jump -> b5(v15)
b7:
    jump -> b8(v3)
b8(v16: i32):
    v17: bool = lt v16, v2
    branch v17 -> b9, b10
b9:
    array.set v0, v16, v16
    v18: i32 = add v16, v1
    jump -> b8(v18)
b10:
    return
}

// == applies: unbounded factors
func @f(n: big) {
start:
    zero: big = const 0
    one: big = const 1
    jump -> head(zero)
head(i: big):
    more: bool = lt i, n
    branch more -> body, done
body:
    square: big = mul i, i
    print square
    next: big = add i, one
    jump -> head(next)
done:
    return
}
// -- after --
func @f(v0: big) {
b0:
    v1: big = const 0
    v2: big = const 1
    v3: big = const "-576460752303423488"
    v4: bool = ge v0, v3
    branch v4 -> b1, b5
b1:
    v5: big = const 536870912
    v6: bool = le v0, v5
    branch v6 -> b2, b5
b2:
    jump -> b3(v1)
b3(v7: big):
    v8: bool = lt v7, v0
    branch v8 -> b4, b8
b4:
    v9: big = mul v7, v7
    print v9
    v10: big = add v7, v2
    jump -> b3(v10)
b5:
    jump -> b6(v1)
b6(v11: big):
    v12: bool = lt v11, v0
    branch v12 -> b7, b8
b7:
    v13: big = mul v11, v11
    print v13
    v14: big = add v11, v2
    jump -> b6(v14)
b8:
    return
}

// == must not: the index is proved as it is
func @f(a: [i32]) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    n: i32 = length a
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, n
    branch more -> body, done
body:
    array.set a, i, i
    next: i32 = add i, one
    jump -> head(next)
done:
    return
}

// == must not: the index is loaded
func @f(a: [i32], b: [i32]) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    n: i32 = length a
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, n
    branch more -> body, done
body:
    j: i32 = array.get a, i
    array.set b, j, i
    next: i32 = add i, one
    jump -> head(next)
done:
    return
}

// == must not: the array gets shorter in the loop
func @f(a: [i32], n: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, n
    branch more -> body, done
body:
    x: i32 = array.pop a
    array.set a, i, x
    next: i32 = add i, one
    jump -> head(next)
done:
    return
}

// == must not: the loop is long, and little would be saved
func @f(a: [i32], n: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, n
    branch more -> body, done
body:
    array.set a, i, i
    print i    // 40 times
    next: i32 = add i, one
    jump -> head(next)
done:
    return
}
