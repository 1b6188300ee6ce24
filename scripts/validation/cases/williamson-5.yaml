title: Williamson's test 5, fifteen days of zonal flow over a mountain
constants: {a: 6.37122e+6, g: 9.80616, Omega: 7.292e-5, u0: 20, R: pi/9}
model: {name: shallow-water, gravity: g, coriolis: 2*Omega*z/a, bed: mountain}
grid: {chart: cubed-sphere, parameters: {radius: a}, cells: 12}
given:
  mountain: 2000*max(0, 1 - hypot(atan2(x, -y), asin(z/a) - pi/6)/R)
  H: 5960 - (a*Omega*u0 + u0^2/2)*(z/a)^2/g - mountain
  U: {cartesian: [-u0*y/a, u0*x/a, 0]}
fields:
  depth: {initial: H}
  velocity: {initial: U}
derived:
  surface: {value: depth + mountain}
  energy: {value: "integral(depth*(dot(velocity, velocity) + g*(depth + 2*mountain)))/integral(H*(dot(U, U) + g*(H + 2*mountain)))"}
time: {end: 15*86400}
