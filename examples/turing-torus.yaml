# expect: residual <= 1e-13
# expect: max(u) >= 2
# expect: min(u) >= 0
title: Schnakenberg's reaction grows Turing spots on a torus
constants: {a: 0.1, b: 0.9, speed: 5, D: 0.04}
grid:
  chart: torus
  parameters: {major: 2, minor: 0.8}
  axes:
    theta: {cells: 48}
    phi: {cells: 144}
fields:
  u:
    initial: {random: {seed: 1, range: [0.95, 1.05]}}
    rate: D*laplace(u) + speed*(a - u + u^2*w)
  w:
    initial: 0.9
    rate: 25*D*laplace(w) + speed*(b - u^2*w)
time: {end: 4}
output:
  picture: {fields: [u]}
