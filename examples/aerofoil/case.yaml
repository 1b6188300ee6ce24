# Make the mesh first: node make-mesh.js
title: Transonic flow round a NACA 0012 aerofoil
constants: {mach: 0.8, incidence: 1.25*pi/180}
model: {name: euler, gamma: 1.4}
grid:
  chart: naca0012.p2dfmt
  sides:
    wing: {side: j-} # the rest of j- meets itself, as the wake cut
    far: [{side: i}, {side: j+}]
given:
  wind: {cartesian: [mach*cos(incidence), mach*sin(incidence)]}
  up: {cartesian: [-sin(incidence), cos(incidence)]}
  near: 1/(1 + (((x - 0.5)^2 + y^2)/4)^4) # 1 on the wing, and 0 far away
fields:
  density: {initial: 1.4, boundary: {far: {value: 1.4}}}
  velocity: {initial: wind, boundary: {far: {value: wind}}}
  pressure: {initial: 1, boundary: {far: {value: 1}}}
derived:
  Mach: {value: norm(velocity)/sqrt(1.4*pressure/density)}
  # In a steady flow, the force on the wing is the momentum that crosses the contours of `near`.
  flux: {value: "density*outer(velocity, velocity) + pressure*metric"}
  lift: {value: "integral(dot(up, dot(flux, grad(near))))/(0.7*mach^2)"}
boundary: {wing: wall}
time: {end: 40}
output:
  picture: {fields: [Mach], contours: 20, window: {x: [-0.4, 1.5], y: [-0.5, 0.8]}}
