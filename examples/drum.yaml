# expect: l2(u) <= 5e-3
# expect: order(u) >= 1.8
title: A round drum swings with one nodal line
constants: {k: 3.831705970207512} # the first zero of besselj(1, k)
grid:
  chart: polar
  axes:
    r: {range: [0, 1], cells: 24}
    phi: {cells: 48}
fields:
  u:
    rate: w
    exact: besselj(1, k*r)*cos(phi)*cos(k*t)
  w:
    initial: 0
    rate: laplace(u)
boundary: {value: 0}
time: {end: 1.7, stepper: leapfrog}
output:
  picture: {fields: [u], contours: true}
