# The case that version-1.h5.gz holds. Keep that file as it is: it stands for users' stored results.
flow: {velocity: [2, 0, 0], temperature: 400}
domain: {box: {min: [0, -1, -1], max: [0.015, 1, 1]}}
turbulence: {scheme: none}
planes:
  - {name: halfway, point: [0.01, 0, 0], normal: [1, 0, 0]}
particles:
  - {name: drops, count: 4, diameter: 1e-4, density: 1000, seen_velocity: true,
     release: {point: [0, 0, 0], duration: 0.008}}
fibers:
  - {name: beam, kind: filament, from: [0.001, 0, 0], to: [0.001, 0.001, 0], nodes: 5,
     ends: [clamped, free], diameter: 1e-4, density: 900, youngs_modulus: 1.5e9}
  - name: web
    kind: melt
    nozzle: {position: [0, 0.1, 0], direction: [1, 0, 0], diameter: 4e-4, speed: 0.5, temperature: 573}
    polymer: {density: 750, heat_capacity: 2500, viscosity: 10}
    collector: {distance: 0.01}
time: {end: 0.01, output_every: 0.005}
