# expect: drift(mass) <= 1e-13
# expect: drift(energy) <= 1e-13
# expect: residual <= 1e-13
title: An off-centre blast stays round on a polar grid
model: {name: euler, gamma: 5/3}
grid:
  chart: polar
  axes:
    r: {range: [1, 3], cells: 96}
    phi: {range: [-pi/6, pi/6], cells: 96}
fields:
  density: {initial: 1}
  velocity: {initial: [0, 0]}
  pressure:
    initial: where((x - 2)^2 + y^2 < 0.2^2, 10, 0.1)
boundary: wall
time: {end: 0.25}
