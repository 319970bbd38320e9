"""Transfer functions, by joint maximum likelihood or by the stepwise recipe."""
