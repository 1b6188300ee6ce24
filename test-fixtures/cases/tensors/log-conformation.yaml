# expect: l2(same) <= 1e-3
# expect: order(same) >= 1.9
title: A polymer's conformation tensor and its logarithm, stepped side by side
constants: {lam: 1}
grid: {chart: polar, axes: {r: {range: [1, 2], cells: 16}, phi: {cells: 48}}}
given:
  u: curl(sin(pi*r)*cos(2*phi)/10 - r)
  E: (grad(u) + transpose(grad(u)))/2
fields:
  C: {initial: metric, rate: "-lie(C, u) - (C - metric)/lam"}
  S:
    initial: 0*metric
    rate: -(lie(S, u) + lie_covariant(S, u))/2 + 2*E + f*(d^2*E - dot(P, dot(E, P))) + (expm(-S) - metric)/lam
derived:
  P: {value: S - trace(S)*metric/2}
  d: {value: "max(norm(P)/sqrt(2), 1e-4)"}
  f: {value: (d/tanh(d) - 1)/d^2}
  same: {value: "dot(expm(S), inverse(C))", exact: metric}
boundary: no-flux
scheme: {reconstruction: centered}
time: {end: 1}
