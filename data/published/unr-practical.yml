source: Canteros and Santini
inputs:
  lag: 45
  valuation_date: '2024-02-12'
  history:
    '2021': [24752, 3023]
    '2022': [25348, 3581]
    '2023': [25615, 3431]
  variance_ratio: 1.1
  solvency: 0.99
  loadings: [0.01, 0.02, 0.03, 0.04, 0.05]
  simulated_years: 5000
  seed: 1
  claims_seen: [3431, 1787014334]
