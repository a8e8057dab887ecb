# The eddies grow fourfold along x, at one energy and Reynolds number.
# Section 5.1 of the paper, varying sigma_x: the two-dimensional variant on a plane.

flow:
  k: 1
  epsilon: 2^(-cos(pi + pi*x))
  nu: 2^cos(pi + pi*x)
  scale_ratio: 0.08
  inverse_reynolds: 0.005

turbulence: {scheme: paper, modes: 4000, dimensions: 2}

sample:
  - {name: plane, plane: {origin: [0, 0, 0], edges: [[1, 0, 0], [0, 0.5, 0]], points: [501, 251]}}
