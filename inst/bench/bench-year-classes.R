# How often the intervals of fit_year_classes() hold the truth, and how mgcv compares.
source(system.file("bench", "simulate-ages.R", package = "riverpop"), local = TRUE)

# Recruitment has sd 0.8 and catchability 0.3 in all. Z is 0.5 unless it is named.
simulated_surveys <- list(
  "12 surveys" = list(),
  "6 uneven surveys" = list(years = c(2001, 2003, 2004, 2008, 2011, 2015), caught = 150),
  "1 survey" = list(years = 2010),
  "spells of recruitment" = list(autocorrelation = 0.6),
  "spells, and no effort" = list(autocorrelation = 0.6, fit = list(effort = FALSE)),
  "long-lived" = list(z = 0.15, ages = 2:30, half = 6, years = 2001:2006),
  "short-lived" = list(z = 1.1, ages = 0:5, half = 0.5),
  "plus group" = list(z = 0.3, ages = 1:40, fit = list(ages = 1:7, plus_group = TRUE))
)

benchmarks$year_classes <- function() {
  for (name in names(simulated_surveys)) {
    case <- simulated_surveys[[name]]
    truth <- utils::modifyList(list(z = 0.5, sd = 0.8, autocorrelation = 0), case)
    truth <- unlist(truth[c("z", "sd", "autocorrelation")])
    set.seed(1)
    runs <- replicate(200, {
      catches <- do.call(simulate_ages, case[names(case) != "fit"])
      fit <- do.call(fit_year_classes, c(count ~ age + year, list(catches), case$fit))
      ends <- confint(fit, names(truth))
      c(100 * (ends[, 1] < truth & truth < ends[, 2]), coef(fit)[["z"]])
    })
    means <- rowMeans(runs)
    report(paste("Coverage of Z,", name), means[1], 88, detail = sprintf(
      "sd %.0f, autocorrelation %.0f; mean Z %.3f for %.2f", means[2], means[3], means[4], truth[1]
    ))
  }
}

# Z, its standard error and the spread of recruitment, with the same design's spreads
# left to gam(). It wants no more columns than rows, so empty rows are added.
mgcv_year_classes <- function(fit) {
  design <- riverpop:::year_class_design(fit$layout, fit$cells$year, fit$cells$age)
  tuned <- setdiff(names(fit$spreads), "scatter")
  terms <- c(as.list(tuned), list(setdiff(design$term, tuned)))
  penalties <- lapply(terms, function(term) diag(as.double(design$term %in% term)))
  empty <- numeric(max(ncol(design$x) - nrow(design$x) + 1, 0))
  data <- list(
    count = c(fit$cells$count, empty), x = rbind(design$x, outer(empty, design$x[1, ])),
    effort = c(riverpop:::cell_offsets(fit$cells), empty - 30)
  )
  peer <- suppressWarnings(mgcv::gam(
    count ~ x - 1 + offset(effort), mgcv::nb(), data,
    method = "REML", paraPen = list(x = c(penalties, list(sp = c(rep(-1, length(tuned)), 1))))
  ))
  c(5 * coef(peer)[[1]], 5 * sqrt(vcov(peer)[1, 1]), sqrt(sum(1 / peer$sp[1:3])))
}

benchmarks$year_classes_mgcv <- function() {
  loadNamespace("mgcv")
  for (name in c("6 uneven surveys", "1 survey")) {
    set.seed(1)
    runs <- replicate(100, {
      catches <- do.call(simulate_ages, simulated_surveys[[name]])
      ours <- system.time(fit <- fit_year_classes(count ~ age + year, catches), FALSE)[[1]]
      other <- system.time(peer <- mgcv_year_classes(fit), FALSE)[[1]]
      c(ours, other, 100 * (abs(peer[1] - 0.5) < 1.96 * peer[2]), 100 * (peer[3] < 0.1))
    })
    means <- rowMeans(runs)
    report(paste("Year classes against mgcv,", name), means[2] / means[1], 5, detail = sprintf(
      "mgcv covers Z in %.0f%%, and finds recruitment steady in %.0f%%", means[3], means[4]
    ))
  }
}
