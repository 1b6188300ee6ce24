# expect: l2(u) <= 5e-3
# expect: order(u) >= 1.8
title: A round drum swings with one nodal line
constants: {k: 3.831705970207512} # the first zero of the Bessel function J1
grid:
  chart: polar
  axes:
    r: {range: [0, 1], cells: 24}
    phi: {cells: 48}
given:
  s: (k*r/2)^2
  J1: k*r/2*(1 - s/2*(1 - s/6*(1 - s/12*(1 - s/20*(1 - s/30*(1 - s/42*(1 - s/56*(1 - s/72*(1 - s/90)))))))))
fields:
  u:
    rate: w
    exact: J1*cos(phi)*cos(k*t)
  w:
    initial: 0
    rate: laplace(u)
boundary: {value: 0}
time: {end: 1.7, stepper: leapfrog}
