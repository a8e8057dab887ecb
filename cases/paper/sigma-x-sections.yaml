# The eddies grow fourfold along x, at one energy and Reynolds number.
# Section 5.1 of the paper, varying sigma_x: sections through the three-dimensional field.

flow:
  k: 1
  epsilon: 2^(-cos(pi + pi*x))
  nu: 2^cos(pi + pi*x)
  scale_ratio: 0.08
  inverse_reynolds: 0.005

turbulence: {scheme: paper, modes: 20000}

sample:
  - {name: along, plane: {origin: [0, 0, 0], edges: [[1, 0, 0], [0, 0.5, 0]], points: [301, 151]}}
  - {name: left, plane: {origin: [0, 0, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 151}}
  - {name: right, plane: {origin: [1, 0, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 151}}
