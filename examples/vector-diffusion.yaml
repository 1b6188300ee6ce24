# expect: l2(q) <= 1e-3
# expect: order(q) >= 1.8
# expect: residual <= 1e-13
title: A vector diffuses between two ellipses as its Cartesian components would
grid:
  chart: elliptic
  axes:
    mu: {range: [0.6, 1.3], cells: 16}
    nu: {cells: 96}
fields:
  q:
    rate: laplace(q)
    exact: {cartesian: [exp(-2*t)*sin(x)*cos(y), -exp(-2*t)*cos(x)*sin(y)]}
boundary: exact
time: {end: 0.1}
