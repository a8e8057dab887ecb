# Averages of one sample path over segments and balls of radius 0.075 give back epsilon.
# Section 5.2 of the paper, at one time.
# Sample it with --gradient.

flow:
  k: 1
  epsilon: 1 + sin(2*pi*x)/2
  nu: 1
  scale_ratio: 0.01
  inverse_reynolds: 0.005

turbulence: {scheme: paper, modes: 4000}

sample:
  - name: tube
    box: {min: [-0.075, -0.064, -0.064], max: [1.075, 0.064, 0.064], points: [11501, 5, 5]}
