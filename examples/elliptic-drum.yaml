# The exact frequencies k make a radial Mathieu function vanish on the rim, at mu = atanh(2/3) with q = 5*k^2/16. They are
# 2.03911 (Ce0), 2.91562 (Ce1), 3.54484 (Se1), 3.84097 (Ce2), 4.33781 (Se2) and 4.78926 (Ce3).
# expect: report(modes.0.frequency) >= 2.0371
# expect: report(modes.0.frequency) <= 2.0412
# expect: report(modes.1.frequency) >= 2.9127
# expect: report(modes.1.frequency) <= 2.9185
# expect: report(modes.2.frequency) >= 3.5413
# expect: report(modes.2.frequency) <= 3.5484
# expect: report(modes.3.frequency) >= 3.8371
# expect: report(modes.3.frequency) <= 3.8448
# expect: report(modes.4.frequency) >= 4.3335
# expect: report(modes.4.frequency) <= 4.3422
# expect: report(modes.5.frequency) >= 4.7845
# expect: report(modes.5.frequency) <= 4.7941
# expect: report(modes.0.growth) >= -1e-8
# expect: report(modes.0.growth) <= 1e-8
title: A plucked elliptic drum, and its lowest modes
grid:
  chart: {coordinates: [s, phi], embedding: [1.5*s*cos(phi), s*sin(phi)]}
  axes:
    s: {range: [0, 1], cells: 32}
    phi: {cells: 96}
fields:
  u: {initial: (1 - s^2)*exp(-8*((x - 0.5)^2 + (y - 0.2)^2)), rate: w}
  w: {initial: 0, rate: laplace(u)}
boundary: {value: 0}
time: {end: 0.8, stepper: leapfrog}
modes: {count: 6, near: 0}
output:
  picture: {fields: [u], contours: true}
