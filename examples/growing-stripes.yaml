# A wave of number k grows at the rate s for which s^2 + (1 + 21*q)*s + 20*q^2 - 18*q + 1 = 0, where q = D*k^2. The fastest has
# the length 0.66, and those from 0.49 to 0.94 grow at least 3/4 as fast. Stripes that only stretched would end at 1.32.
# expect: min(wavelength) >= 0.49
# expect: max(wavelength) <= 0.94
# expect: max(u) >= 0.4
# expect: linf(area) <= 1e-12
# expect: residual <= 1e-13
title: Turing stripes on a growing sphere
constants: {D: 0.003, growth: 1/30}
grid: {chart: cubed-sphere, parameters: {radius: 0.8*(1 + growth*t)}, cells: 20}
fields:
  # Both substances move with the tissue, and its growth thins them. A reaction that is odd in u makes stripes, and not spots.
  u:
    initial: {random: {seed: 1, range: [-1, 1]}}
    rate: D*laplace(u) + u - u^3 - w - transport(u, motion)
  w:
    initial: 0
    rate: 20*D*laplace(w) + 3*u - 2*w - transport(w, motion)
derived:
  # That of the root mean square wave number.
  wavelength: {value: "2*pi*sqrt(-integral(u^2)/integral(u*laplace(u)))"}
  area: {value: integral(1), exact: 4*pi*(0.8*(1 + growth*t))^2}
time: {end: 30}
output:
  every: 1.5
  picture: {fields: [{name: u, range: [-0.7, 0.7]}], fps: 6}
