title: Two cosine bells are drawn into filaments, and brought back
constants: {T: 5}
grid: {chart: cubed-sphere, cells: 30}
given:
  psi: 2*(y*cos(2*pi*t/T) - x*sin(2*pi*t/T))^2*cos(pi*t/T) - 2*pi/T*z
  first: acos(x*cos(5*pi/6) + y*sin(5*pi/6))
  second: acos(x*cos(7*pi/6) + y*sin(7*pi/6))
  nearest: min(first, second)
fields:
  bells:
    rate: -transport(bells, -curl(psi))
    exact: 0.1 + 0.9*where(nearest < 0.5, (1 + cos(2*pi*nearest))/2, 0) # at the start and the end
time: {end: T}
