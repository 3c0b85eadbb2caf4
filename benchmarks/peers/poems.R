# Times poems on the ring. Prints the seconds and the mean final abundance.
# Rscript poems.R REPLICATES
suppressMessages(library(poems))
count <- 100
apart <- abs(outer(1:count, 1:count, "-"))
inputs <- list(
  replicates = as.integer(commandArgs(TRUE)[1]),
  time_steps = 100,
  populations = count,
  initial_abundance = matrix(50, 2, count),
  stage_matrix = matrix(c(0, 0.5, 1.2, 0.6), 2),
  standard_deviation = matrix(c(0, 0, 0.2, 0), 2),
  demographic_stochasticity = TRUE,
  carrying_capacity = rep(200, count),
  density_dependence = "ceiling",
  dispersal = 0.025 * (pmin(apart, count - apart) %in% 1:2) * matrix(1, count, count),
  results_selection = "abundance",
  random_seed = 1
)
seconds <- system.time(result <- population_simulator(inputs))[["elapsed"]]
cat("\n", seconds, tail(result$all$abundance$mean, 1), "\n")
