# One of every kind of object that users keep. tools/save-fixture.R stores them.
example_objects <- once(function() {
  withr::local_seed(1)
  fish <- hush(read_survey(example_file("simulated_survey.csv")))
  shad <- hush(read_ltrm(example_file("simulated_ltrm.csv"), "GZSD"))
  fish$eggs <- 80 * fish$weight * stats::runif(nrow(fish), 0.8, 1.2)
  fish$net <- rep_len(1:2, nrow(fish))
  small <- gizzard_shad(bins = 40)
  pair <- stock(
    harvest(shad_carp(0.05, 1e-4, 40), 0.1, 600, species = "carp"), 50,
    species = "shad"
  )
  # Parsed from text, so that the function carries no source file with it.
  own <- ipm(
    von_bertalanffy(300, 0.3, 20),
    eval(str2lang("function(z, top = 0.6) top * z / (z + 40)"), baseenv()),
    power_curve(1e-5, 3), power_curve(1e-5, 3), normal_lengths(80, 15),
    bins = 40, crowding_recruits = 0.01
  )
  run <- project(pair, 30)
  scan <- scan_parameters(
    pair, expand.grid(carp_on_shad.recruits = 1:3 / 50, harvest.rate = 0:2 / 10), 20
  )
  drawn <- scan_parameters(walleye("swanson"), walleye_draws(20))
  risk <- pva(walleye("swanson"), strong_years(5:6), 20, 200, quantiles = 0.5, trajectories = 2)
  lake <- crappie(15, stock_recruit = beverton_holt(0.7), plus_group = TRUE)
  limits <- lapply(c(low = 180, high = 250), harvest, model = lake, rate = 0.4, season = "all_year")
  river <- link_pools(
    small, c("a", "b"), rbind(c(0.9, 0.1), c(0.2, 0.8)), logistic_curve(1, 150, -0.02)
  )
  river <- harvest(barrier(river, "a", "b", 0.5), 0.2, 200, pool = "a")
  hard <- hard_years(0.1, 10, 0.5)
  series <- fit_series(simulate_series("crappie", 5, 200))
  classes <- ages_case(2001:2005)$fit
  panfish <- managed_panfish()
  sexes <- add_males(limits$low, von_bertalanffy(280, 0.45), 0.55)
  hush(c(list(
    sexes = sexes, sexes_run = project(sexes, 5), sexes_demography = demography(sexes),
    panfish = panfish, panfish_run = project(panfish, 5), panfish_point = equilibrium(panfish),
    panfish_pva = pva(panfish, lognormal_years(0.5), 5, 20, minimum = 1500),
    classes = classes, age_forecast = forecast(classes), age_hindcast = hindcast(classes),
    series = series, forecast = forecast(series), hindcast = hindcast(series),
    lake = limits$low, curve = ricker(0.8, 500), river = river, river_run = project(river, 10),
    river_scan = scan_parameters(river, data.frame(barrier.a_to_b = 0:2 / 2), 10),
    river_pva = pva(river, observed_years(1:3), 10, 20, minimum = 900, quantiles = 0.5),
    per_recruit = per_recruit(limits, data.frame(harvest.rate = 1:4 / 5)),
    scenario_run = project(limits, 10), scenario_point = equilibrium(limits),
    scenario_pva = pva(limits, lognormal_years(0.8), 10, 50, minimum = 1500, survival = hard),
    optimum = find_optimum(limits$low, "harvest.rate", c(0, 1)),
    ipm = small, own = own, community = pair, leslie = walleye("swanson"), vectors = toy_leslie(),
    survey = shad, cpue = cpue(shad), lengths = length_frequency(shad, by = "year"),
    sizes = size_structure(fish), condition = relative_weight(fish),
    mean_condition = summary(relative_weight(fish)), report = survey_report(fish[1:100, ]),
    run = run, leslie_run = project(walleye("swanson"), 10), cycle = find_cycle(run),
    comparison = compare_lengths(length_frequency(project(small, 9), years = 5:9), shad),
    scan = scan, drawn = drawn, persistence = persistence(scan, 5000),
    ranks = rank_sensitivity(drawn),
    trajectories = scan_parameters(small, data.frame(spawning = 1:2 / 2), 5, trajectories = TRUE),
    intervals = summary(scan, 5000), pva = risk, threat = summary(risk),
    demography = demography(small), leslie_demography = demography(walleye("swanson")),
    equilibrium = equilibrium(pair), invasion = invasion_rate(pair),
    sensitivity = sensitivity(small),
    threshold = find_threshold(small, "viability", c(0, 0.002), "r0"),
    growth = fit_growth(length ~ age, fish, stratified = 25),
    grouped = fit_weight(weight ~ length, fish[1:40, ], by = "net", shared = "b"),
    maturity = fit_maturity(age > 3 ~ length, fish[1:60, ]),
    stock_recruit = fit_stock_recruit(length ~ weight, fish[1:20, ]),
    tags = fit_tag_growth(100 + 0.85 * length + age ~ length, fish[1:20, ], 1),
    weight = fit_weight(weight ~ length, fish),
    eggs = fit_eggs(eggs ~ weight, fish, "linear"),
    key = age_length_key(age ~ length, fish[fish$year == 2021, ], 25),
    age0 = fit_age0_survival(s ~ d, data.frame(d = 1:4, s = c(0.4, 0.3, 0.25, 0.17))),
    catch_curve = fit_catch_curve(~age, fish["age"]),
    ipm_fit = fit_ipm(small, shad, "recruit_length.mean")
  ), lake_objects(fish)))
})

lake_objects <- function(fish) {
  rules <- regulation(381, bag = 4)
  tags <- tag_returns(400, 38)
  lake <- fit_lake(fish, rules, tags, per_trip = 1, gain = 0, draws = 20)
  options <- list(higher = regulation(457, bag = 4))
  list(
    regulation = rules, tag_returns = tags, fitted_lake = lake,
    regulations = compare_regulations(lake, options, years = 3, replicates = 20)
  )
}

# The `objects` and `results` that each format's release saved.
saved_formats <- function() {
  names <- c(sprintf("format-%d.rds", 1:format_version), "format-4-lakes.rds")
  lapply(testthat::test_path("fixtures", names), readRDS)
}

# What an object says, and what can be computed from it, as plain tables.
exercise <- function(x) {
  utils::capture.output(print(x))
  set.seed(1)
  list(
    tidy = riverpop::tidy(x),
    more = if (inherits(x, "riverpop_model")) {
      name <- c(grep("start.abundance", x$parameters$name, value = TRUE), "start.abundance")[1]
      riverpop::tidy(riverpop::project(stats::update(x, stats::setNames(500, name)), 10))
    } else if (inherits(x, "riverpop_run")) {
      run <- if (is.null(x$scenarios)) x else x$scenarios[[1]]
      riverpop::tidy(riverpop::project(run$model, 5, start = run))
    } else if (inherits(x, "riverpop_series_fit")) {
      list(riverpop::tidy(x, "years"), riverpop::tidy(riverpop::forecast(x, weight = 1)))
    } else if (inherits(x, "riverpop_year_class_fit")) {
      list(riverpop::tidy(x, "years"), riverpop::tidy(riverpop::forecast(x)))
    } else if (inherits(x, "riverpop_fit")) {
      list(
        riverpop::augment(x),
        suppressWarnings(stats::confint(x, method = "bootstrap", replicates = 5))
      )
    } else if (inherits(x, "riverpop_lake")) {
      rules <- riverpop::regulation(430, bag = 2)
      options <- riverpop::compare_regulations(x, rules, replicates = 9)
      list(riverpop::tidy(x, "check"), riverpop::tidy(options))
    } else if (inherits(x, "riverpop_regulations")) {
      lapply(c("years", "risk", "unknowns"), riverpop::tidy, x = x)
    } else if (inherits(x, "riverpop_pva")) {
      riverpop::tidy(summary(x))
    }
  )
}

draws_cleanly <- function(plot) {
  withr::local_pdf(NULL)
  withr::local_options(lifecycle_verbosity = "warning")
  # An old ggplot2 on a new rlang signals deprecations that no user is shown.
  testthat::expect_silent(print(plot))
}

managed_panfish <- function() {
  hush(crowd_growth(update(fished_panfish(bag = bag_limit(3, trips = 200)), bins = 40), 0.2)) |>
    count_sizes(c(stock = 130, quality = 200)) |>
    harvest(name = "nets", quota = harvest_rule(0.1, 20), selectivity = dome_curve(260, 0.15)) |>
    stock(2000, survival = 0.2, crowded = 0.5, cost = 0.1)
}
