# The same diverging flow with turbulence that decays: weaker, larger and smoother eddies.
# Section 5.1 of the paper, non-uniform advection. The paper gives no formulas for k and epsilon;
# these halve the fluctuation and double the eddies from x = 0 to 1.

flow:
  velocity: [(x-1.5)^2, -2*(x-1.5)*y, 0]
  k: 4^(-x)
  epsilon: 16^(-x)
  nu: 1
  scale_ratio: 0.08
  inverse_reynolds: 1e-4

turbulence: {scheme: paper, modes: 4000}

sample:
  - {name: left, plane: {origin: [0, -0.25, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 201}}
  - {name: middle, plane: {origin: [0.5, -0.25, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 201}}
  - {name: right, plane: {origin: [1, -0.25, 0], edges: [[0, 0.5, 0], [0, 0, 0.5]], points: 201}}
