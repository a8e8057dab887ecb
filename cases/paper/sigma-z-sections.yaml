# The viscosity grows tenfold along x, so the small eddies vanish and the large ones stay.
# Section 5.1 of the paper, varying sigma_z: sections through the three-dimensional field.

flow:
  k: 1
  epsilon: 1
  nu: 10^(cos(pi + pi*x)/2)
  scale_ratio: 0.08
  inverse_reynolds: 0.01

turbulence: {scheme: paper, modes: 20000}

sample:
  - {name: along, plane: {origin: [0, 0, 0], edges: [[1, 0, 0], [0, 0.5, 0]], points: [301, 151]}}
  - {name: left, plane: {origin: [0, 0, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 151}}
  - {name: right, plane: {origin: [1, 0, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 151}}
