# Writes the simulated example files in inst/extdata. Run from the package's root.
set.seed(2023)

# One species' records in one sample. Small fish are counted in 10 mm groups.
simulate_catch <- function(code, mean_catch, linf, k) {
  fish <- stats::rnbinom(1, mu = mean_catch, size = 0.8)
  age <- 1 + stats::rgeom(fish, 0.5)
  size <- round(pmax(linf * (1 - exp(-k * age)) * stats::rnorm(fish, 1, 0.15), 30))
  groups <- table(10 * (size[size < 150] %/% 10))
  single <- size[size >= 150]
  data.frame(
    fishcode = rep(code, length(groups) + length(single)),
    length = c(as.numeric(names(groups)), single),
    grp_wdth = rep(c(1, NA), c(length(groups), length(single))),
    catch = c(as.vector(groups), rep(1, length(single))),
    weight = c(rep(NA, length(groups)), round(1e-5 * single^3))
  )
}

simulate_sample <- function(barcode, year, pool, gear) {
  catch <- rbind(
    simulate_catch("GZSD", if (gear == "D") 14 else 5, 394, 0.3),
    simulate_catch("SVCP", if (pool == "LG") 3 else 0.5, 1000, 0.25)
  )
  if (nrow(catch) == 0) catch[1, "fishcode"] <- "NFSH"
  data.frame(
    site = "SIMULATED", barcode, pool, gear,
    sdate = format(as.Date(paste0(year, "-06-15")) + sample(120, 1), "%m/%d/%Y"),
    stratum = sample(c("SCB", "MCB-U", "BWC-S"), 1), summary = "5.0",
    effhr = if (gear == "D") 0 else 24, effmin = if (gear == "D") 15 else 0,
    tfs = "T", catch
  )
}

samples <- expand.grid(
  visit = 1:5, gear = c("D", "F"), pool = c("04", "LG"), year = 2015:2018,
  stringsAsFactors = FALSE
)
ltrm <- do.call(rbind, Map(
  simulate_sample, 90000000L + seq_len(nrow(samples)), samples$year, samples$pool, samples$gear
))
ltrm$summary[ltrm$barcode == ltrm$barcode[40]] <- "1.0"
ltrm[which(ltrm$fishcode == "GZSD")[c(5, 200)], c("length", "grp_wdth", "weight")] <- NA
utils::write.csv(ltrm, "inst/extdata/simulated_ltrm.csv", row.names = FALSE, quote = FALSE, na = "")

# A gill net catches few age-1 walleye. Up to ten fish of each inch are aged.
age <- sample(1:14, 600, replace = TRUE, prob = 0.6^(1:14) * c(0.3, rep(1, 13)))
size <- 680 * (1 - exp(-0.25 * (age + 1))) + stats::rnorm(600, 0, 25)
aged <- stats::ave(size, size %/% 25.4, FUN = seq_along) <= 10
survey <- data.frame(
  Species = "WAE", Year = sort(sample(2021:2023, 600, replace = TRUE)),
  "Total Length (in)" = round(size / 25.4, 1),
  "Weight Pounds" = round(3.5e-6 * size^3.17 * stats::rlnorm(600, 0, 0.08) / 453.59237, 2),
  Age = ifelse(aged, age, NA), check.names = FALSE
)
utils::write.csv(
  survey, "inst/extdata/simulated_survey.csv",
  row.names = FALSE, quote = FALSE, na = ""
)
