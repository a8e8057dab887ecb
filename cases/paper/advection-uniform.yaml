# A diverging mean flow carries the eddies along without stretching them, as they do not last.
# Section 5.1 of the paper, non-uniform advection, with constant k and epsilon.

flow:
  velocity: [(x-1.5)^2, -2*(x-1.5)*y, 0]
  k: 1
  epsilon: 1
  nu: 1
  scale_ratio: 0.08
  inverse_reynolds: 1e-4

turbulence: {scheme: paper, modes: 4000}

sample:
  - {name: left, plane: {origin: [0, -0.25, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 201}}
  - {name: middle, plane: {origin: [0.5, -0.25, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 201}}
  - {name: right, plane: {origin: [1, -0.25, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 201}}
