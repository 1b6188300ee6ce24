title: Williamson's test 6, fourteen days of a Rossby-Haurwitz wave of number 4
constants: {a: 6.37122e+6, g: 9.80616, Omega: 7.292e-5, K: 7.848e-6}
model: {name: shallow-water, gravity: g, coriolis: 2*Omega*z/a}
grid: {chart: cubed-sphere, parameters: {radius: a}, cells: 12}
given:
  # The square of the latitude's cosine, and its square times the cosine of four times the longitude.
  c: (x^2 + y^2)/a^2
  wave: (x^4 - 6*x^2*y^2 + y^4)/a^4
  A: K/2*(2*Omega + K)*c + K^2/4*(5*c^5 + 26*c^4 - 32*c^3)
  B: (Omega + K)*K/15*(26 - 25*c)*wave
  C: K^2/4*(5*c - 6)*(2*wave^2 - c^4)
  H: 8000 + a^2*(A + B + C)/g
  U: curl(a*K*z*(1 - wave))
fields:
  depth: {initial: H}
  velocity: {initial: U}
derived:
  surface: {value: depth}
  energy: {value: "integral(depth*(dot(velocity, velocity) + g*depth))/integral(H*(dot(U, U) + g*H))"}
time: {end: 14*86400}
