// One step of the Collatz sequence, without a branch.
fourc-ir 1

func @f(first: u32) {
start:
    one: u32 = const 1
    three: u32 = const 3
    jump -> head(first)
head(n: u32):
    low: u32 = and n, one
    odd: bool = eq low, one
    branch odd -> up, down
up:
    tripled: u32 = mul n, three
    raised: u32 = add tripled, one
    jump -> join(raised)
down:
    halved: u32 = shr n, one
    jump -> join(halved)
join(next: u32):
    more: bool = gt next, one
    branch more -> head(next), done
done:
    return
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

entry @main

func @f(v0: u32) {
b0:
    v1: u32 = const 1
    v2: u32 = const 3
    jump -> b1(v0)
b1(v3: u32):
    v4: u32 = and v3, v1
    v5: bool = eq v4, v1
    v6: u32 = mul v3, v2
    v7: u32 = add v6, v1
    v8: u32 = shr v3, v1
    v9: u32 = select v5, v7, v8
    jump -> b2(v9)
b2(v10: u32):
    v11: bool = gt v10, v1
    branch v11 -> b1(v10), b3
b3:
    return
}

func @main() {
b0:
    return
}
