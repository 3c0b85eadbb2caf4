# Times marked on the site model, with standard errors. Prints the seconds and -2 ln L.
# Rscript marked.R HISTORIES.csv, where the file has the columns ch and freq.
suppressMessages(library(marked))
records <- read.csv(commandArgs(TRUE)[1], colClasses = c("character", "numeric"))
sites <- setdiff(sort(unique(unlist(strsplit(records$ch, "")))), "0")
formulas <- list(
  S = list(formula = ~stratum),
  p = list(formula = ~stratum),
  Psi = list(formula = ~ -1 + stratum:tostratum)
)
fit <- function(rows) {
  data <- process.data(rows, model = "MSCJS", strata.labels = sites)
  crm(data, make.design.data(data), model.parameters = formulas, use.tmb = TRUE, hessian = TRUE)
}
invisible(try(fit(head(records, 40)), silent = TRUE))  # compiles the template
seconds <- system.time(model <- fit(records))[["elapsed"]]
cat("\n", seconds, format(model$results$neg2lnl, nsmall = 2), "\n")
