# The fluctuation grows fourfold along x, at one eddy size and Reynolds number.
# Section 5.1 of the paper, varying sigma_u: sections through the three-dimensional field.

flow:
  k: 4^cos(pi + pi*x)
  epsilon: 8^cos(pi + pi*x)
  nu: 2^cos(pi + pi*x)
  scale_ratio: 0.08
  inverse_reynolds: 0.005

turbulence: {scheme: paper, modes: 20000}

sample:
  - {name: along, plane: {origin: [0, 0, 0], edges: [[1, 0, 0], [0, 0.5, 0]], points: [301, 151]}}
  - {name: left, plane: {origin: [0, 0, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 151}}
  - {name: right, plane: {origin: [1, 0, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 151}}
