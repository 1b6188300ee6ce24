# The charges of the defects on a torus add up to zero, whatever its shape. Each is a half, so a lost one would show.
# expect: min(charge) >= -0.05
# expect: max(charge) <= 0.05
# expect: min(unsigned) >= 1
# expect: max(order) <= 1
# expect: linf(area) <= 1e-12
title: A nematic on a ring that swells
constants: {core: 0.2}
grid:
  chart: torus
  parameters: {major: 2 - 0.3*t, minor: 0.5 + 0.6*t}
  axes:
    theta: {cells: 32}
    phi: {cells: 96}
given:
  angle: {random: {seed: 3, range: [0, pi]}}
fields:
  # Q = order*(outer(n, n) - metric/2) for a director n. It is no amount, so the growing area does not thin it.
  Q:
    initial: 0.5*(cos(2*angle)*[[1, 0], [0, -1]] + sin(2*angle)*[[0, 1], [1, 0]])
    rate: 0.3*(laplace(Q) + (1 - 2*trace(dot(Q, Q)))*Q/core^2)
    keep: [symmetric, traceless]
derived:
  order: {value: "sqrt(2*trace(dot(Q, Q)))"}
  # The charge to a unit of area. It vanishes where the order is 1, and its integral over a core is that defect's charge.
  density: {value: "((1 - order^2)*trace(ricci)/2 + 2*norm(div(Q))^2 - norm(grad(Q))^2)/(2*pi)"}
  charge: {value: integral(density)}
  unsigned: {value: integral(abs(density))}
  area: {value: integral(1), exact: 4*pi^2*(2 - 0.3*t)*(0.5 + 0.6*t)}
time: {end: 1}
output:
  every: 0.05
  picture:
    fields: [{name: order, overlay: Q, range: [0, 1]}]
    fps: 6
