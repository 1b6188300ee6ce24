title: Convection of air in a square cavity with a hot and a cold wall
constants: {Ra: 1e3, Pr: 0.71}
grid:
  chart: cartesian
  cells: 32
  axes:
    x: {range: [0, 1], stretch: s - 0.75*sin(2*pi*s)/(2*pi)}
    y: {range: [0, 1], stretch: s - 0.75*sin(2*pi*s)/(2*pi)}
  sides: {hot: {side: x-}, cold: {side: x+}}
fields:
  u:
    solve: transport(u, u) + grad(p) = Pr*laplace(u) + [0, Ra*Pr*T]
    boundary: {value: 0}
  p: {solve: div(u) = 0}
  T:
    solve: transport(T, u) = laplace(T)
    boundary: {hot: {value: 0.5}, cold: {value: -0.5}, y: no-flux}
derived:
  nusselt: {value: "integral(dot(grad(T), normal), hot)"}
