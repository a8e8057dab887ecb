# Melt-blowing with one-point jets, each in a field of its own: quick statistics of what the eddies
# do to the elongation. These jets have no tension or viscosity, so nothing resists the drawing.
flow:
  file: flows/slot-die

fibers:
  - name: web
    kind: reduced
    count: 2000
    # The air flows backwards for 1.5 mm behind the die, and no tension pulls these jets through.
    nozzle: {position: [0.002, 0, 0], direction: [1, 0, 0], diameter: 4e-4, speed: 0.05}
    polymer: {density: 750}
    collector: {distance: 0.098}

time: {end: 0.02, output_every: 1e-4}
