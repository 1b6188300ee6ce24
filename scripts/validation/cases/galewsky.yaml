# The sines fit the depth that balances the jet.
title: Five days of Galewsky's balanced jet, with no perturbation but the grid's
constants: {a: 6.37122e+6, south: pi/7, width: 3*pi/14}
model: {name: shallow-water, gravity: 9.80616, coriolis: 2*7.292e-5*z/a}
grid: {chart: cubed-sphere, parameters: {radius: a}, cells: 32}
given:
  s: max(0, min(1, (asin(z/a) - south)/width))
  east: {cartesian: ["-y/hypot(x, y)", "x/hypot(x, y)", 0]}
  U: 80*exp((4 - 1/max(1e-3, s*(1 - s)))/width^2)*east
  H: 10158.186 - (1086.9782*s - 15.322039*sin(1*pi*s) - 281.06566*sin(2*pi*s) + 10.619466*sin(3*pi*s) + 72.869401*sin(4*pi*s) - 4.8783813*sin(5*pi*s) - 13.92348*sin(6*pi*s) + 1.3004185*sin(7*pi*s) + 0.78663076*sin(8*pi*s) - 0.11991173*sin(9*pi*s) + 0.15442765*sin(10*pi*s) - 0.010324073*sin(11*pi*s) + 0.046435249*sin(12*pi*s) - 0.0064203719*sin(13*pi*s) - 0.0054582237*sin(14*pi*s))
fields:
  depth: {initial: H}
  velocity: {initial: U}
derived:
  across: {value: "abs(dot(velocity, perpendicular(east)))"}
  kept: {value: "integral(depth*dot(velocity, velocity))/integral(H*dot(U, U))"}
time: {end: 5*86400}
