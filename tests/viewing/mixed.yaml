# Every kind of group in one small run.
flow: {velocity: [100, 0, 0], k: 20, epsilon: 2e4, nu: 3e-5, density: 0.8, temperature: 400}
turbulence: {modes: 200}
domain: {box: {min: [-0.01, -0.02, -0.02], max: [0.06, 0.02, 0.02]}}
particles:
  - {name: drops, count: 7, diameter: 1e-4, density: 1000, velocity: [10, 0, 0],
     release: {box: {min: [0, 0.005, 0], max: [0.05, 0.006, 0]}}}
fibers:
  - name: thread
    kind: filament
    from: [0, -0.01, 0]
    to: [0, -0.005, 0]
    nodes: 6
    diameter: 5e-5
    density: 900
    youngs_modulus: 1e8
  - name: web
    kind: melt
    nozzle: &nozzle {position: [0, 0, 0], direction: [1, 0, 0], diameter: 4e-4, speed: 0.05, temperature: 573}
    polymer: &polymer {density: 750, heat_capacity: 2500, viscosity: 0.135*exp(850/(T-273))}
    collector: {distance: 0.02}
  - name: quick
    kind: reduced
    count: 3
    nozzle: *nozzle
    polymer: *polymer
    collector: {distance: 0.0005}
time: {end: 0.002, output_every: 0.0004}
