source(system.file("bench", "plain-r.R", package = "riverpop"), local = TRUE)

# A file from the folder of real data and reference results, which is not part
# of the package. RIVERPOP_SHARED gives its place, by default beside the checkout.
shared_file <- function(...) {
  folder <- Sys.getenv("RIVERPOP_SHARED", testthat::test_path("..", "..", "..", "shared"))
  testthat::skip_if_not(dir.exists(folder), "the shared data are not here")
  file.path(folder, ...)
}

reference <- function(name) utils::read.csv(shared_file("reference", name))

example_file <- function(name) system.file("extdata", name, package = "riverpop")

hush <- function(code) suppressMessages(code, classes = "riverpop_message")

unheeded <- function(code) {
  rlang::with_options(code, riverpop.unheard = c("message", "warning"))
}

any_mesh <- function(code) suppressWarnings(code, classes = "riverpop_mesh_warning")

any_classes <- function(code) suppressWarnings(code, classes = "riverpop_classes_warning")

any_start <- function(code) suppressWarnings(code, classes = "riverpop_start_warning")

# A temporary file of these lines.
file_of <- function(..., eol = "\n", encoding = "UTF-8", ext = ".csv") {
  path <- tempfile(fileext = ext)
  text <- enc2utf8(paste0(c(...), eol, collapse = ""))
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], path)
  path
}

zip_of <- function(...) {
  path <- tempfile(fileext = ".zip")
  zip::zipr(path, c(...))
  path
}

# Every value must be within `tolerance`, relative to its own size or `floor`.
expect_close <- function(actual, expected, tolerance = 1e-10, floor = 1e-6) {
  actual <- unlist(actual, use.names = FALSE)
  expected <- unlist(expected, use.names = FALSE)
  stopifnot(length(actual) > 0, length(expected) %in% c(1, length(actual)))
  testthat::expect_lt(max(abs(actual - expected) / pmax(abs(expected), floor)), tolerance)
}

expect_within <- function(actual, expected, margin) {
  expect_close(unlist(actual) - unlist(expected), 0, margin, floor = 1)
}

# Every value must round to the digits given as text.
expect_digits <- function(actual, expected) {
  decimals <- nchar(sub("^[^.]*\\.?", "", expected))
  testthat::expect_equal(sprintf("%.*f", decimals, unlist(actual, use.names = FALSE)), expected)
}

# An equilibrium must have the modulus and period of this Jacobian.
expect_leading <- function(point, jacobian, tolerance) {
  leading <- eigen(jacobian, only.values = TRUE)$values[1]
  expect_close(point$modulus, Mod(leading), tolerance)
  period <- if (Arg(leading) == 0) NA_real_ else 2 * pi / abs(Arg(leading))
  testthat::expect_equal(point$period[1], period, tolerance = tolerance)
}

abundance <- function(run, species = NULL) {
  table <- tidy(run)
  table$abundance[table$species %in% (species %||% table$species)]
}

value_of <- function(model, name) unlist(plain_values(model)[name], use.names = FALSE)

late_mean <- function(run, last = 10, what = "abundance") {
  table <- tidy(run)[tidy(run)$year > run$years - last, ]
  as.vector(tapply(table[[what]], factor(table$species, unique(table$species)), mean))
}

# A small, self-limiting species with random rates, on a mesh of 0 to 600 mm.
random_species <- function(bins = sample(35:70, 1)) {
  between <- function(lower, upper) stats::runif(1, lower, upper)
  ipm(
    growth = von_bertalanffy(between(280, 400), between(0.2, 0.6), between(20, 30)),
    survival = logistic_curve(between(0.4, 0.8), between(60, 160), -between(0.02, 0.2), 0.01),
    eggs = logistic_curve(between(4e4, 1e5), between(180, 260), -between(0.02, 0.06)),
    weight = power_curve(between(5e-6, 2e-5), 3),
    recruit_length = normal_lengths(between(90, 130), between(15, 30)),
    lengths = c(0, 600), bins = bins, spawning = 0.9, viability = between(0.004, 0.01),
    age0_survival = between(0.03, 0.08), crowding_recruits = between(0.002, 0.006),
    crowding_survival = between(1e-5, 1e-4), start_abundance = between(200, 3000)
  )
}

# Species a, b, ... with every competition coefficient above zero.
random_community <- function(size = 2) {
  members <- stats::setNames(replicate(size, random_species(), FALSE), letters[seq_len(size)])
  model <- community(!!!members)
  links <- grep("_on_", parameters(model)$name, value = TRUE)
  scale <- ifelse(endsWith(links, "recruits"), 1e-3, 2e-5)
  update(model, stats::setNames(scale * stats::runif(length(links), 0.1, 1), links))
}

plain_random <- function(model, name = NULL) {
  p <- plain_values(model, if (is.null(name)) "" else paste0(name, "."))
  plain_species(p, 600, model$species[[name %||% 1]]$mesh$bins, c("length", "length"))
}

# Nothing limits this species, whose lambda is far above 1.
runaway <- function() update(gizzard_shad(bins = 50), crowding.recruits = 0, viability = 1)

# The panfish of plain-r.R under today's fishing, or another.
fished_panfish <- function(rate = 0.4, ...) harvest(panfish(), rate, 200, season = "all_year", ...)

toy_leslie <- function(...) leslie(survival = c(0.1, 0.5), fecundity = c(0, 5, 12), ...)

# Runs the rest of a test under a plan of two real R processes.
local_workers <- function(running = NULL, envir = parent.frame()) {
  testthat::skip_if_not_installed("future")
  skip_unless_installed()
  before <- if (is.null(running)) {
    future::plan("multisession", workers = 2)
  } else {
    future::plan("cluster", workers = running)
  }
  withr::defer(suppressWarnings(future::plan(before)), envir)
}

skip_unless_installed <- function() {
  testthat::skip_if(system.file("Meta", package = "riverpop") == "", "riverpop is not installed")
}

# A life table written out by hand, from age 1.
hand_life <- function(linf, k, t0, survival, maturity, oldest) {
  age <- seq_len(oldest)
  list(
    age = age, length = linf * (1 - exp(-k * (age - t0))), mature = age >= maturity,
    alive = cumprod(c(1, rep_len(survival, oldest)))[age]
  )
}

# From an annual fish to one that lives a century, in tiny to vast numbers.
random_history <- function() {
  span <- exp(stats::runif(1, 0, log(100)))
  list(
    linf = max(exp(stats::runif(1, log(60), log(2500))), 100), k = min(3 / span, 1.5),
    t0 = stats::runif(1, -1, 0.4), survival = exp(-4.6 / span) * (span > 1.3),
    maturity = max(round(span * stats::runif(1, 0.1, 0.35)), 1), fish = 10^stats::runif(1, -1, 11)
  )
}

history_leslie <- function(h, ...) {
  leslie(
    von_bertalanffy(h$linf, h$k, t0 = h$t0), power_curve(1e-5, 3), function(weight) 400 * weight,
    h$survival, h$maturity, ...
  )
}

# The same for a crowded fish of either kind, with a random harvest.
random_fishery <- function(by_age = stats::runif(1) < 0.5) {
  h <- random_history()
  curve <- sample(c(beverton_holt, ricker), 1)[[1]](stats::runif(1, 0.55, 0.95), h$fish)
  mature <- logistic_curve(1, h$linf * stats::runif(1, 0.4, 0.6), -20 / h$linf)
  survival <- logistic_curve(h$survival + 0.05 * (1 - h$survival), h$linf / 8, -10 / h$linf)
  model <- if (by_age) {
    leslie(
      von_bertalanffy(h$linf, h$k, t0 = h$t0), power_curve(1e-5, 3),
      adult_survival = survival, maturity = mature, plus_group = stats::runif(1) < 0.5,
      stock_recruit = curve
    )
  } else {
    ipm(
      von_bertalanffy(h$linf, h$k), survival,
      weight = power_curve(1e-5, 3), recruit_length = normal_lengths(h$linf / 4, h$linf / 25),
      growth_sd = linear_curve(h$linf / 30, 0.01), bins = 90, maturity = mature,
      stock_recruit = curve
    )
  }
  harvest(
    model, stats::runif(1, 0.05, 0.3) * (1 - h$survival), h$linf * stats::runif(1, 0.3, 0.5),
    season = sample(c("after_spawning", "all_year"), 1), release_mortality = stats::runif(1, 0, 0.2)
  )
}

# What `code` gives under each of the engine's methods.
by_each_method <- function(code, methods = method_names) {
  code <- rlang::enquo(code)
  lapply(stats::setNames(nm = methods), function(method) {
    withr::with_options(list(riverpop.method = method), rlang::eval_tidy(code))
  })
}
