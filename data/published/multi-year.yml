source: Arónica
inputs:
  mean_count: 17796
  count_variance: 6402829
  claim_moments: [0.039, 0.061, 1.106]
  initial_margin: 1000
  first_premium: 600
  loading: 0.05
  interest: 0.07
  growth: 0.1
  inflation: 0.08
  premium_lag: 2
  reserve_ratio: 1.5
  horizon: 5
