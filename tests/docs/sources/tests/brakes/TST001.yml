text: Brake from 50 km/h, and measure the distance.
links:
- B-2
