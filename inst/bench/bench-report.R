# The survey's measures and its report.

source(system.file("bench", "simulate-survey.R", package = "riverpop"))

benchmarks$psd <- function() {
  set.seed(1)
  designs <- list(
    "12 nets of 25 fish" = list(), "4 nets of 25 fish" = list(nets = 4),
    "12 nets of 2 to 100 fish" = list(fish = c(2, 5, 10, 20, 40, 100)),
    "12 nets, PSD of 10" = list(a = 0.4, b = 3.6)
  )
  for (name in names(designs)) {
    design <- utils::modifyList(list(a = 1.6, b = 2.4), designs[[name]])
    truth <- 100 * design$a / (design$a + design$b)
    held <- rowMeans(replicate(1000, {
      fish <- do.call(clustered_nets, design)
      vapply(list("net", NA), function(sample) {
        psd <- size_structure(fish, sample = sample)[2, ]
        psd$psd_low <= truth && truth <= psd$psd_high
      }, NA)
    }))
    report(
      paste("PSD coverage (%),", name), 100 * held[1], 88,
      detail = sprintf("binomial: %.1f", 100 * held[2])
    )
  }
}

benchmarks$report <- function() {
  set.seed(1)
  fish <- simulated_survey(10000, c(
    walleye = 650, sauger = 480, bluegill = 220, "black crappie" = 320, "yellow perch" = 290,
    "largemouth bass" = 520, "channel catfish" = 750, "northern pike" = 950, "white bass" = 400,
    "gizzard shad" = 380
  ))
  cpu <- function(code) sum(system.time(code)[c("user.self", "sys.self")])
  tables <- stats::median(replicate(3, cpu(survey_report(fish))))
  report("Tables for 10,000 fish of ten species (CPU s)", tables, 2, FALSE)
}

# Needs the folder of real files in RIVERPOP_SHARED, and in RIVERPOP_EARLIER a library that holds
# riverpop 0.3.0, which writes with rmarkdown and pandoc.
benchmarks$written <- function() {
  data <- file.path(Sys.getenv("RIVERPOP_SHARED"), "data", "oklahoma_catch.csv")
  earlier <- Sys.getenv("RIVERPOP_EARLIER")
  taken <- function(library, format) {
    if (!file.exists(data) || earlier == "") {
      return(NA)
    }
    callr::r(libpath = c(library, .libPaths()), args = list(data, format), function(data, format) {
      fish <- riverpop::read_survey(data, columns = c(species = "Species.Name"))
      sum(system.time(riverpop::survey_report(fish, tempfile(fileext = format)))[-3])
    })
  }
  for (format in c(".docx", ".html")) {
    what <- paste0("Oklahoma's report (", format, "), against 0.3.0")
    report_cost(what, taken(NULL, format), taken(earlier, format), 0.5)
  }
}
