"""Statistical tests and intervals, and the strata and background models behind them."""
