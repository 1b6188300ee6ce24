# expect: l2(c) <= 1e-4
# expect: order(c) >= 1.9
# expect: drift(c) <= 1e-13
title: Heat evens out in an insulated ball
constants: {k: 4.493409457909064} # the first root of tan(k) = k
grid:
  chart: spherical
  axes:
    r: {range: [0, 1], cells: 64}
    theta: symmetric
    phi: symmetric
fields:
  c:
    rate: laplace(c)
    exact: 1 + exp(-k^2*t)*sin(k*r)/(k*r)
boundary: {derivative: 0}
time: {end: 0.05}
