source: Arónica
inputs:
  market_mean: 54640
  market_variance: 67817347
  mean_claim: 0.515
  risk_index: 6
  pure_premium: 50
  priorities: [0.25, 0.5, 1, 2, 5, 10, 20]
  ruin: 0.003
