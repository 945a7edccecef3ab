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
