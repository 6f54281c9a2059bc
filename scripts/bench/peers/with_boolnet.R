# Finds all attractors with BoolNet. Prints their basins, largest first, and then the seconds of the best of two runs.
suppressMessages(library(BoolNet))

folder <- commandArgs(trailingOnly = TRUE)[1]
links <- read.csv(file.path(folder, "links.csv"))
bias <- read.csv(file.path(folder, "bias.csv"))$bias

truth_table <- function(node) {
  inputs <- links[links$target == node - 1, ]
  # In BoolNet's tables the first input is the most significant bit.
  states <- as.matrix(rev(expand.grid(rep(list(0:1), nrow(inputs)))))
  is_on <- as.integer(states %*% inputs$weight + bias[node] > 0)
  list(input = as.integer(inputs$source + 1), func = is_on, expression = "")
}

genes <- paste0("n", seq_along(bias))
network <- structure(
  list(
    interactions = setNames(lapply(seq_along(bias), truth_table), genes),
    genes = genes,
    fixed = setNames(rep(-1, length(genes)), genes)
  ),
  class = "BooleanNetwork"
)

seconds <- Inf
for (trial in 1:2) {
  seconds <- min(seconds, system.time(found <- getAttractors(network, returnTable = FALSE))[["elapsed"]])
}
basins <- sort(sapply(found$attractors, function(attractor) attractor$basinSize), decreasing = TRUE)
cat(sprintf('{"basins": [%s], "seconds": %f}\n', paste(sprintf("%d", basins), collapse = ", "), seconds))
