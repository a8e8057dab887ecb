# A plume in decaying grid turbulence.
# A point source behind a wind tunnel's grid emits 1 mg/s. The turbulence is the k-epsilon model's
# decay law, with epsilon = -U dk/dx. Planes record the plume's width and flux as it passes.

flow:
  velocity: [5, 0, 0]
  k: 0.15 * (x/0.5)^-1.087
  epsilon: 1.6305 * (x/0.5)^-2.087

domain:
  box: {min: [0.25, -1, -1], max: [4.5, 1, 1]}

particles:
  - name: smoke
    count: 20000
    diameter: 0
    release: {point: [0.5, 0, 0], mass_flow: 1e-6}

planes:
  - {name: x1, point: [1, 0, 0], normal: [1, 0, 0]}
  - {name: x2, point: [2, 0, 0], normal: [1, 0, 0]}
  - {name: x4, point: [4, 0, 0], normal: [1, 0, 0]}

statistics:
  from: 1         # the plume has reached the far end by then
  grid: {box: {min: [0.5, -0.25, -1], max: [4.5, 0.25, 1]}, cells: [50, 41, 1]}

time: {end: 3, output_every: 0.02}
