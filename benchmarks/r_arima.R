# Fits every case listed in FOLDER/cases.csv and writes FOLDER/r.csv.
# Usage: Rscript r_arima.R FOLDER REPEATS
arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[1]
repeats <- as.integer(arguments[2])
cases <- read.csv(file.path(folder, "cases.csv"))

fit_case <- function(case, y, X) {
  if (case$search == 1) {
    return(forecast::auto.arima(y, xreg = X, d = case$d, max.p = case$p, max.q = case$q,
      max.order = case$p + case$q, seasonal = FALSE, stepwise = FALSE, approximation = FALSE,
      allowmean = TRUE))
  }
  fit <- function(method) arima(y, c(case$p, case$d, case$q), xreg = X, method = method,
    seasonal = list(order = c(case$P, case$D, case$Q), period = max(case$s, 1)))
  # The default refuses a non-stationary starting value; a user would then ask for plain ML.
  tryCatch(fit("CSS-ML"), error = function(e) fit("ML"))
}

rows <- lapply(seq_len(nrow(cases)), function(i) {
  data <- as.matrix(read.csv(file.path(folder, paste0(i - 1, ".csv"))))
  X <- if (ncol(data) > 1) data[, -1, drop = FALSE] else NULL
  seconds <- Inf
  for (attempt in seq_len(repeats)) {
    started <- Sys.time()
    fit <- tryCatch(suppressWarnings(fit_case(cases[i, ], data[, 1], X)), error = function(e) NULL)
    seconds <- min(seconds, as.numeric(Sys.time() - started, units = "secs"))
  }
  data.frame(llf = if (is.null(fit)) NA else fit$loglik, seconds = seconds,
    coefficients = paste(sprintf("%.17g", fit$coef), collapse = " "))
})
write.csv(do.call(rbind, rows), file.path(folder, "r.csv"), row.names = FALSE)
