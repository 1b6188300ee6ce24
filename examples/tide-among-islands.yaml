# Laplace's tidal equations for the Moon's semidiurnal tide, in SI units. The Moon's work goes into the waves and the drag.
# expect: drift(h) <= 1e-13
# expect: max(unaccounted) <= 0.02
title: A tide runs among islands on a turning planet
constants: {R: 6.371e6, g: 9.81, H: 4000, spin: 7.292e-5, M2: 1.405e-4, drag: 1e-5}
grid:
  chart: cubed-sphere
  parameters: {radius: R}
  cells: 32
  without:
    land: sin(5*x/R + 1)*sin(4*y/R + 2*z/R)*cos(3*z/R) + 0.2*sin(11*y/R)*sin(9*z/R + 7*x/R) > 0.42
given:
  equilibrium: 0.24*((x^2 - y^2)*cos(M2*t) - 2*x*y*sin(M2*t))/R^2
fields:
  h: {initial: 0, rate: -H*div(u)}
  u: {initial: 0, rate: -g*grad(h) + g*grad(equilibrium) - 2*spin*z/R*perpendicular(u) - drag*u}
  work: {initial: 0, rate: "integral(g*H*dot(u, grad(equilibrium)))"}
  heat: {initial: 0, rate: "integral(drag*H*dot(u, u))"}
boundary: {land: wall}
derived:
  unaccounted: {value: "abs(1 - (heat + integral(g*h^2 + H*dot(u, u))/2)/max(work, 1))"}
time: {end: 86400}
output:
  picture: {fields: [h], view: map}
