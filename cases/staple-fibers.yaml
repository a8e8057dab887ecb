# Staple fibers, 10 mm long, released at random into a round jet. The eddies spread, turn and bend
# them; `spindrift stats` gives their orientation and straightness against time.
flow:
  file: flows/round-jet

fibers:
  - name: staple
    kind: filament
    count: 100
    release: {box: {min: [0.01, -0.003, -0.003], max: [0.02, 0.003, 0.003]}}
    length: 0.01
    nodes: 15
    diameter: 12e-6
    density: 900
    youngs_modulus: 1.5e9

time: {end: 0.03, output_every: 5e-4}
