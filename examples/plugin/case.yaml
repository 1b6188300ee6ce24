# Run it with: fluxfold run case.yaml --plugin ./index.js
title: A harmonic function between parabolas
grid:
  chart: parabolic
  axes:
    sigma: {range: [0.5, 1.5], cells: 32}
    tau: {range: [-1, 1], cells: 48}
fields:
  u:
    solve: laplace(u) = 0
    exact: exp(x)*cos(y)
boundary: exact
output:
  picture: {mesh: true}
