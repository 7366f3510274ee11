source: Arónica
inputs: {ruin: 0.003, pure_share: 0.58, bad_year: 0.74, low_rate: 0.16, high_rate: 0.18,
  loss_ratio: 0.7}
