source: Mondragón et al.
inputs: {rate: 0.1, mean_claim: 10000, sample_size: 10000, deductible: 5000, limit: 30000,
  seed: 1}
