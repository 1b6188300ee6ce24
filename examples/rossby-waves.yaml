# expect: l2(u) <= 0.05
# A spherical harmonic of degree n drifts west at 2 W/(n (n + 1)), whatever its size (Haurwitz 1940). Here n is 5.
title: Rossby waves drift west on the turning Earth
constants: {a: 6.371e6, W: 7.292e-5, drift: -W/15}
grid: {chart: cubed-sphere, parameters: {radius: a}, cells: 32}
given:
  f: 2*W*z/a
  X: (x*cos(drift*t) + y*sin(drift*t))/a
  Y: (y*cos(drift*t) - x*sin(drift*t))/a
  psi: 5*z*(X^4 - 6*X^2*Y^2 + Y^4)
fields:
  u: {exact: curl(psi), rate: "-transport(u, u) - f*perpendicular(u) - grad(p)"}
  p: {solve: div(u) = 0}
time: {end: 86400}
output:
  picture: {fields: [p, u]}
