title: Steady flow past a cylinder in a channel, at a Reynolds number of 20
constants: {nu: 1e-3, peak: 0.3, H: 0.41, D: 0.1, U: 2*peak/3}
grid:
  cells: 16
  chart:
    coordinates: [a, b]
    ranges: {a: [0, 1], b: [0, 1]}
    parameters: {H: 0.41, L: 2.2, c: 0.2, R: 0.05}
    # Four panels blend the circle into a square, and a fifth holds the wake. Cells grow geometrically with b.
    panels:
      - - (6 - 6^b)/5*(c + R*cos(pi/2*(a - 0.5))) + (6^b - 1)/5*H # behind
        - (6 - 6^b)/5*(c + R*sin(pi/2*(a - 0.5))) + (6^b - 1)/5*H*a
      - - (6 - 6^b)/5*(c + R*sin(pi/2*(a - 0.5))) + (6^b - 1)/5*H*a # above
        - (6 - 6^b)/5*(c + R*cos(pi/2*(a - 0.5))) + (6^b - 1)/5*H
      - - (6 - 6^b)/5*(c - R*cos(pi/2*(a - 0.5))) # in front
        - (6 - 6^b)/5*(c + R*sin(pi/2*(a - 0.5))) + (6^b - 1)/5*H*a
      - - (6 - 6^b)/5*(c + R*sin(pi/2*(a - 0.5))) + (6^b - 1)/5*H*a # below
        - (6 - 6^b)/5*(c - R*cos(pi/2*(a - 0.5)))
      - - H + (L - H)*(15^b - 1)/14 # the wake
        - H*a
  sides:
    cylinder: {block: [0, 1, 2, 3], side: b-}
    walls: [{block: [1, 3], side: b+}, {block: 4, side: a}]
    inlet: {block: 2, side: b+}
    outlet: {block: 4, side: b+}
fields:
  u:
    solve: transport(u, u) + grad(p) = nu*laplace(u)
    boundary:
      inlet: {value: {cartesian: [4*peak*y*(H - y)/H^2, 0]}}
      cylinder: {value: 0}
      walls: {value: 0}
      outlet: outflow
  p: {solve: div(u) = 0}
derived:
  stress: {value: "nu*(grad(u) + transpose(grad(u))) - p*metric"}
  drag: {value: "-2/(U^2*D)*integral(dot(stress, normal).x, cylinder)"}
  lift: {value: "-2/(U^2*D)*integral(dot(stress, normal).y, cylinder)"}
  difference: {value: "at(p, 0.15, 0.2) - at(p, 0.25, 0.2)"}
