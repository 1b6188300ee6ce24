# expect: max(order) <= 1
# expect: max(order) >= 0.95
# expect: min(order) <= 0.3
# expect: max(tr) <= 0
# expect: min(tr) >= 0
title: A nematic orders from noise on a torus, round its defects
constants: {core: 0.12}
grid:
  chart: torus
  parameters: {major: 2, minor: 1}
  axes:
    theta: {cells: 48}
    phi: {cells: 128}
given:
  angle: {random: {seed: 3, range: [0, pi]}}
fields:
  # Q = order*(outer(n, n) - metric/2) for a director n. Two of its four components are stored.
  Q:
    initial: 0.1*(cos(2*angle)*[[1, 0], [0, -1]] + sin(2*angle)*[[0, 1], [1, 0]])
    rate: laplace(Q) + (1 - 2*trace(dot(Q, Q)))*Q/core^2
    keep: [symmetric, traceless]
derived:
  order: {value: "sqrt(2*trace(dot(Q, Q)))"}
  tr: {value: trace(Q)}
time: {end: 0.25}
output:
  picture:
    fields: [{name: order, overlay: Q, range: [0, 1]}]
