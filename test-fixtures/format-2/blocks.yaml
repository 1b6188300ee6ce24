title: Two blocks of unequal size
grid:
  chart:
    nodes:
      - {shape: [3, 3], x: [0, 0.5, 1, 0, 0.5, 1, 0, 0.5, 1], y: [0, 0, 0, 0.5, 0.5, 0.5, 1, 1, 1]}
      - {shape: [3, 4], x: [1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4], y: [0, 0.5, 1, 0, 0.5, 1, 0, 0.5, 1, 0, 0.5, 1]}
fields:
  c: {initial: x + y}
  v: {initial: {cartesian: [-y, x]}}
