# Valid arguments for every export. download_ltrm() has its own tests.
valid_calls <- function() {
  x <- example_objects()
  fish <- stats::na.omit(tidy(hush(read_survey(example_file("simulated_survey.csv")))))
  fish$survival <- 0.3 * exp(-fish$length / 400)
  growth <- von_bertalanffy(300, 0.3, 20)
  cube <- power_curve(1e-5, 3)
  list(
    von_bertalanffy = list(linf = 300, k = 0.3), normal_lengths = list(mean = 80, sd = 9),
    logistic_curve = list(inflection = 9, slope = -1), power_curve = list(a = 1, b = 3),
    linear_curve = list(intercept = 0, slope = 1),
    ipm = list(
      growth = growth, survival = 0.5, eggs = cube, weight = cube,
      recruit_length = normal_lengths(80, 9), bins = 30
    ),
    leslie = list(growth = growth, weight = cube, eggs = cube, adult_survival = 0.5),
    community = list(a = x$ipm), parameters = list(model = x$ipm),
    harvest = list(model = x$ipm, rate = 0.1), stock = list(model = x$ipm, number = 10),
    harvest_rule = list(share = 0.2), bag_limit = list(limit = 3, per_trip = 1),
    dome_curve = list(mode = 200, spread = 0.2),
    count_sizes = list(model = x$ipm, sizes = c(a = 9)),
    crowd_growth = list(model = x$ipm, gain = 0.1, biomass = 100),
    add_males = list(model = x$ipm),
    gizzard_shad = list(), silver_carp = list(), shad_carp = list(),
    walleye = list(reservoir = "swanson"), walleye_draws = list(n = 3),
    project = list(model = x$ipm, years = 3),
    scan_parameters = list(model = x$ipm, grid = data.frame(spawning = 1), years = 12),
    pva = list(model = x$leslie, recruitment = strong_years(3), years = 3, replicates = 5),
    strong_years = list(every = 3), lognormal_years = list(sd = 1),
    find_cycle = list(run = x$run), length_frequency = list(x = fish),
    compare_lengths = list(modelled = x$lengths, observed = x$lengths),
    persistence = list(scan = x$scan, threshold = 1), rank_sensitivity = list(scan = x$scan),
    demography = list(model = x$ipm), equilibrium = list(model = x$ipm),
    invasion_rate = list(model = x$community), sensitivity = list(model = x$vectors),
    find_threshold = list(
      model = x$ipm, parameter = "spawning", range = c(0.5, 1), target = 12000, years = 12
    ),
    draw_parameters = list(model = x$ipm, n = 3, spawning = c(0, 1)),
    beverton_holt = list(steepness = 0.7), ricker = list(a = 2, b = 1),
    natural_survival = list(max_age = 9), hard_years = list(sd = 0.1, every = 5, kill = 0.5),
    observed_years = list(index = 1:3), per_recruit = list(model = x$leslie),
    link_pools = list(model = x$ipm, pools = c("a", "b")),
    barrier = list(model = x$river, from = "a", to = "b", blocked = 0.5),
    find_optimum = list(model = x$ipm, parameter = "spawning", range = c(0.5, 1), of = "r0"),
    fit_series = list(observed = x$series$observed), hindcast = list(fit = x$series),
    fit_year_classes = list(formula = ~age, data = fish),
    read_ltrm = list(file = example_file("simulated_ltrm.csv")),
    read_survey = list(file = example_file("simulated_survey.csv")),
    write_profile = list(
      survey = hush(read_survey(example_file("simulated_survey.csv"))), file = tempfile()
    ),
    read_problems = list(survey = x$survey), cpue = list(survey = x$survey),
    fit_growth = list(formula = length ~ age, data = fish),
    fit_weight = list(formula = weight ~ length, data = fish),
    fit_eggs = list(formula = weight ~ length, data = fish, form = "linear"),
    fit_age0_survival = list(formula = survival ~ length, data = fish),
    fit_maturity = list(formula = age > 3 ~ length, data = fish),
    fit_stock_recruit = list(formula = length ~ weight, data = fish),
    fit_tag_growth = list(formula = 100 + 0.85 * length + age ~ length, data = fish, years = 1),
    fit_catch_curve = list(formula = ~age, data = fish),
    age_length_key = list(formula = age ~ length, data = fish),
    size_structure = list(survey = fish), relative_weight = list(survey = fish),
    survey_report = list(survey = fish[1:9, ]),
    regulation = list(stocked = 10), tag_returns = list(tagged = 40, returned = 4),
    fit_lake = list(survey = fish[fish$year == 2021, ], today = regulation(381), draws = 20),
    compare_regulations = list(lake = x$fitted_lake, options = regulation(450), replicates = 1),
    regulation_report = list(comparison = x$regulations, file = tempfile(fileext = ".html")),
    strong_year_ceiling = list(catch_rates = 1:3),
    fit_ipm = list(model = x$ipm, observed = x$lengths, free = "growth.k", years = 20)
  )
}

bad_values <- list(
  na = NA, nan = NaN, inf = Inf, negative = -1, empty = numeric(), text = "wrong", list = list(1)
)

# Values that look bad, but are right for these arguments.
allowed <- list(
  negative = c("t0", "slope", "b", "intercept", "target", "na"),
  na = c("sample", "water", "gear", "effort"), inf = c("max_length", "end", "na"),
  nan = c("na", "sample", "water"),
  list = "na", text = c("name", "na", "pools", "title", "author", "agency", "write_profile file")
)

test_that("every export names the argument that has a bad value", {
  skip_on_cran()
  calls <- valid_calls()
  # Wrapping these thousands of errors to the console's width would take most of the time.
  unwrapped <- function(e) {
    paste(c(e$message, e$body, if (!is.null(e$parent)) conditionMessage(e$parent)), collapse = " ")
  }
  rlang::local_bindings(conditionMessage.riverpop_error = unwrapped, .env = globalenv())
  generics <- c("autoplot", "tidy", "glance", "augment", "forecast")
  apart <- c("download_ltrm", "riverpop_app")
  expect_setequal(c(names(calls), generics, apart), getNamespaceExports("riverpop"))
  for (name in names(calls)) {
    attempt <- function(args) {
      tryCatch(unheeded(suppressWarnings(do.call(name, args))), error = identity)
    }
    expect_false(inherits(attempt(calls[[name]]), "error"), label = name)
    unnamed <- character()
    for (arg in setdiff(c(names(formals(name)), names(calls[[name]])), "...")) {
      fine <- names(Filter(function(args) any(c(arg, paste(name, arg)) %in% args), allowed))
      for (kind in setdiff(names(bad_values), fine)) {
        result <- attempt(replace(calls[[name]], arg, bad_values[kind]))
        named <- inherits(result, "riverpop_error") && grepl(arg, conditionMessage(result))
        if (!named) unnamed <- c(unnamed, paste(arg, kind))
      }
    }
    expect_equal(unnamed, character(), label = name)
  }
})

test_that("a percentage given for a probability is explained", {
  model <- walleye("swanson")
  expect_error(pva(model, strong_years(3), threshold = 10), "0.1 for 10%")
  expect_error(pva(model, strong_years(3), quantiles = c(5, 95)), "0.05 for 5%")
  expect_error(stock(model, 10, success = 60), "0.6 for 60%")
  expect_error(update(model, adult_survival = 58), "0.58 for 58%")
  expect_error(leslie(survival = c(10, 50), fecundity = 0:2), "0.1 for 10%")
})

test_that("requests past a limit are refused", {
  model <- gizzard_shad()
  expect_error(gizzard_shad(bins = 1e9), "`bins`.*limit")
  expect_error(project(model, 1e12), "`years`.*limit")
  expect_error(project(update(model, bins = 5000), 1e5), "limit")
  expect_error(pva(model, lognormal_years(1), replicates = 1e12), "`replicates`.*limit")
  expect_error(pva(model, lognormal_years(1), replicates = 1e8, quantiles = 0.5), "limit")
  expect_error(walleye_draws(1e10), "`n`.*limit")
  expect_error(scan_parameters(model, data.frame(growth.k = seq_len(3e7))), "`grid`.*limit")
  expect_error(
    scan_parameters(model, data.frame(growth.k = 1:1e4), 1e5, trajectories = TRUE), "limit"
  )
})

test_that("an error shows the call that the user typed", {
  error <- tryCatch(project(gizzard_shad("publishd")), error = identity)
  expect_equal(conditionCall(error), quote(gizzard_shad("publishd")))
  expect_match(conditionMessage(error), "Did you mean")
})

test_that("no method swallows a misspelt argument", {
  skip_on_cran()
  verbs <- list(
    tidy, glance, augment, summary, autoplot, plot, residuals, predict, confint, forecast
  )
  names(verbs) <- c(
    "tidy", "glance", "augment", "summary", "autoplot", "plot", "residuals", "predict", "confint",
    "forecast"
  )
  methods <- getNamespaceInfo("riverpop", "S3methods")[, 3]
  withr::local_pdf(NULL)
  quiet <- character()
  for (object in example_objects()) {
    for (name in names(verbs)) {
      if (!any(paste0(name, ".", class(object)) %in% methods)) next
      result <- tryCatch(unheeded(verbs[[name]](object, misspelt = 1)), error = identity)
      if (!inherits(result, "error")) quiet <- c(quiet, paste(name, class(object)[1]))
    }
  }
  expect_equal(unique(quiet), character())
})
