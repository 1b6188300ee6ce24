title: Williamson's test 2, five days of steady flow over the cube's corners
constants: {a: 6.37122e+6, g: 9.80616, Omega: 7.292e-5, u0: 2*pi*a/(12*86400), tilt: pi/4}
model: {name: shallow-water, gravity: g, coriolis: 2*Omega*s}
grid: {chart: cubed-sphere, parameters: {radius: a}, cells: 16}
given:
  s: (z*cos(tilt) - x*sin(tilt))/a
fields:
  depth:
    exact: (29400 - (a*Omega*u0 + u0^2/2)*s^2)/g
  velocity:
    exact:
      cartesian: [-u0*y*cos(tilt)/a, u0*(x*cos(tilt) + z*sin(tilt))/a, -u0*y*sin(tilt)/a]
time: {end: 5*86400}
