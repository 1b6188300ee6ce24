# expect: drift(omega) <= 1e-13
# expect: min(omega) >= -1e-12
# expect: max(omega) <= 20
title: Two vortices merge, by vorticity and stream function
grid:
  chart: cartesian
  axes:
    x: {range: [-1, 1], cells: 48}
    y: {range: [-1, 1], cells: 48}
fields:
  omega:
    initial: 20*max(exp(-((x - 0.24)^2 + y^2)/0.03), exp(-((x + 0.24)^2 + y^2)/0.03))
    rate: -transport(omega, curl(psi))
    boundary: no-flux
  psi:
    solve: laplace(psi) = -omega
    boundary: {value: 0}
time: {end: 1.2}
output:
  picture: {fields: [{name: omega, overlay: psi, contours: true}]}
