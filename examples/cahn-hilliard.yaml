# expect: drift(c) <= 1e-13
# expect: min(c) <= -0.9
# expect: max(c) >= 0.9
title: A mixture separates into two phases in a closed ring
grid:
  chart: polar
  axes:
    r: {range: [16, 48], cells: 32}
    phi: {cells: 192}
fields:
  c:
    initial: {random: {seed: 7, range: [-0.1, 0.1]}}
    rate: laplace(mu)
derived:
  mu:
    value: c^3 - c - laplace(c)
boundary: no-flux
time: {end: 100}
output:
  picture: {fields: [c]}
