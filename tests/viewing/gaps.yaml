# Tracers that leave the first, a middle and the last output empty. Tracer 2 is in flight at one
# output only, and tracer 4 sticks.
flow: {velocity: [1, "0.5*(y > 0.8)", 0.1], nu: 1.5e-5}
turbulence: {scheme: none}
domain: {box: {min: [0, 0, 0], max: [1, 1, 1]}}
boundaries: {ymax: stick}
particles:
  - {name: tracers, diameter: 0, release: {file: gaps.csv}}
time: {end: 1, output_every: 0.1}
