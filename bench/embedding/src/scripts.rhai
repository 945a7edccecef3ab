// Rhai compares floats with a tolerance, so in all the scripts the escape radius avoids ties.
fn fib(n) {
    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}

fn primes(n) {
    let composite = [];
    composite.pad(n + 1, false);
    let count = 0;
    for i in 2..=n {
        if !composite[i] {
            count += 1;
            let j = i * i;
            while j <= n { composite[j] = true; j += i; }
        }
    }
    count
}

fn mandelbrot(n) {
    let total = 0;
    for row in 1..=n {
        for column in 1..=n {
            let cx = 2.5 * column / n - 2.0;
            let cy = 2.5 * row / n - 1.25;
            let x = 0.0;
            let y = 0.0;
            let steps = 0;
            while steps < 50 && x * x + y * y <= 4.01 {
                let next = x * x - y * y + cx;
                y = 2.0 * x * y + cy;
                x = next;
                steps += 1;
            }
            total += steps;
        }
    }
    total
}

fn successor(n) { n + 1 }

fn relay(n) {
    let total = 0;
    for i in 0..n { total = increment(total); }
    total
}

fn methods(n) {
    let c = counter();
    for i in 0..n { c.add(1); }
    c.count
}

fn properties(n) {
    let c = counter();
    c.add(1);
    let total = 0;
    for i in 0..n { total += c.count; }
    total
}

fn labels(n) {
    let total = 0;
    for i in 1..=n { if label(i) == "north-east" { total += 1; } }
    total
}

fn adder(n) { |m| n + m }
