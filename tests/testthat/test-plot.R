objects <- example_objects()

# What a plot shows, but for rounding.
contents_of <- function(plot) {
  layers <- lapply(plot$layers, function(layer) list(class(layer$geom), unclass(layer$data)))
  shown <- list(as.list(plot$data), layers, unclass(plot$labels), class(plot$facet))
  unlist(rapply(shown, signif, "numeric", how = "replace", digits = 6))
}

test_that("every object, new or saved in any format, has a plot that draws without a complaint", {
  skip_on_cran()
  saved <- do.call(c, lapply(saved_formats(), `[[`, "objects"))
  plots <- lapply(unique(c(objects, saved)), function(object) hush(autoplot(object)))
  # Drawing is slow, and most saved objects give the very plot of a new one.
  for (plot in plots[!duplicated(lapply(plots, contents_of))]) draws_cleanly(plot)
  withr::local_pdf(NULL)
  expect_s3_class(plot(objects$run), "ggplot")
})

test_that("a count of ticks is never given with a rule for them, which ggplot2 4 warns of", {
  expect_null(x_axis("Age (years)", n.breaks = 3)$n.breaks)
  expect_equal(x_axis("Length (mm)", n.breaks = 3)$n.breaks, 3)
  draws_cleanly(autoplot(objects$lake))
})

test_that("every option draws without a complaint", {
  skip_on_cran()
  rates <- data.frame(age0_survival = 1:8 / 20)
  line <- scan_parameters(objects$ipm, rates, 300, 50)
  set.seed(1)
  random <- scan_parameters(
    objects$ipm, draw_parameters(objects$ipm, 9, viability = c(0, 0.002), spawning = 0:1)
  )
  plots <- list(
    autoplot(objects$run, c("abundance", "yield"), log = TRUE), autoplot(objects$run, "lengths"),
    autoplot(line), autoplot(line, type = "bifurcation"),
    autoplot(equilibrium(objects$ipm, grid = rates)),
    autoplot(objects$scan, "yield", "line"), autoplot(persistence(objects$scan, c(1e3, 1e4))),
    autoplot(persistence(random, 5000)), autoplot(summary(objects$scan, by = "harvest.rate")),
    autoplot(objects$pva, "quantiles"), autoplot(objects$pva, "trajectories"),
    autoplot(pva(objects$community, lognormal_years(1), 10, 20, minimum = 500)),
    autoplot(objects$demography, "age")
  )
  for (plot in plots) draws_cleanly(plot)
})

test_that("plots show the result's own numbers", {
  expect_equal(ggplot2::layer_data(autoplot(objects$run))$y, abundance(objects$run))
  risk <- autoplot(objects$pva)
  expect_equal(ggplot2::layer_data(risk, 1)$ymin, c(0.1, 0.2, 0.5))
  expect_equal(ggplot2::layer_data(risk, 2)$y, tidy(objects$pva)$risk)
})

test_that("scenarios, pools and yields draw without a complaint", {
  skip_on_cran()
  map <- per_recruit(
    objects$lake, expand.grid(harvest.rate = 1:9 / 10, harvest.min_length = 15:24 * 10)
  )
  ranks <- rank_sensitivity(list(one = objects$drawn, two = objects$drawn))
  plots <- list(
    autoplot(map), autoplot(map, type = "line"), autoplot(per_recruit(objects$lake)),
    autoplot(objects$river_run, "front"), autoplot(objects$river_run, c("abundance", "yield")),
    autoplot(objects$river_run, "lengths"), autoplot(objects$river_scan, by_pool = FALSE),
    autoplot(find_cycle(objects$river_run)), autoplot(demography(objects$river)),
    autoplot(objects$scenario_pva, "yield"), autoplot(summary(objects$scenario_pva)),
    autoplot(ranks), autoplot(ranks, what = "each"),
    autoplot(community(a = objects$lake, b = objects$ipm)),
    autoplot(demography(list(ages = objects$lake, lengths = objects$ipm)))
  )
  for (plot in plots) draws_cleanly(plot)
})

axis_of <- function(plot, axis = "x", panel = 1) {
  view <- ggplot2::ggplot_build(plot)$layout$panel_params[[panel]][[axis]]
  shown <- !is.na(view$get_breaks())
  list(name = view$name, at = view$get_breaks()[shown], labels = view$get_labels()[shown])
}

test_that("axes have words and units, in inches and pounds if asked", {
  limits <- per_recruit(objects$lake, data.frame(harvest.min_length = 150:300))
  expect_equal(axis_of(autoplot(limits))$name, "Minimum length (mm)")
  imperial <- autoplot(limits, units = "imperial")
  expect_equal(axis_of(imperial)$name, "Minimum length (inches)")
  expect_equal(axis_of(imperial)$at, 25.4 * as.double(axis_of(imperial)$labels))
  expect_equal(axis_of(imperial, "y")$at, 0.45359237 * as.double(axis_of(imperial, "y")$labels))
  expect_null(getOption("riverpop.units"))
  expect_equal(
    parameter_words("shad_on_carp.recruits", objects$community), "Effect of shad on carp recruits"
  )
  expect_equal(value_words(c("harlan_county", "swanson")), c("Harlan County", "Swanson"))
})

test_that("every panel of a scatter has two or more ticks", {
  skip_on_cran()
  set.seed(2)
  scatter <- autoplot(scan_parameters(walleye("swanson"), walleye_draws(300)))
  for (panel in 1:9) expect_gte(length(axis_of(scatter, panel = panel)$at), 2)
})

test_that("a parameter too long for a panel is named once, above them all", {
  grid <- expand.grid(carp_on_shad.recruits = c(1e-4, 0.1), carp.growth.k = c(0.17, 0.2))
  plot <- autoplot(scan_parameters(shad_carp(bins = 60), grid, 5, trajectories = TRUE))
  expect_match(plot$labels$subtitle, "^Rows: Effect of carp on shad recruits \\(per 1,000")
  strips <- plot$facet$params$labeller(grid[1:2, 1, drop = FALSE])
  expect_equal(unname(strips[[1]]), c("0.0001", "0.1"))
  draws_cleanly(plot)
})

test_that("equilibria over two fine axes are a map, dotted where unstable", {
  grid <- expand.grid(carp_on_shad.recruits = 1:10 / 100, shad_on_carp.recruits = 1:10 * 3e-4)
  points <- equilibrium(shad_carp(bins = 60), grid = grid)
  plot <- autoplot(points)
  expect_equal(nlevels(ggplot2::layer_data(plot)$PANEL), 2)
  expect_equal(nrow(ggplot2::layer_data(plot, 2)), sum(!points$stable))
  draws_cleanly(plot)
})

test_that("ages and years are ticked at whole numbers", {
  fish <- data.frame(age = rep(1:10, 11:2))
  fish$length <- 500 * (1 - exp(-0.3 * fish$age)) + c(-9, 0, 9, 4, -4)
  ticks <- list(
    axis_of(autoplot(fit_growth(length ~ age, fish))),
    axis_of(autoplot(quiet(fit_catch_curve(~age, fish)))),
    axis_of(autoplot(quiet(age_length_key(age ~ length, fish))), "y"),
    axis_of(autoplot(project(objects$ipm, 10))), axis_of(autoplot(toy_leslie()))
  )
  for (axis in ticks) {
    expect_equal(axis$at, round(axis$at))
    expect_gte(length(axis$at), 2)
  }
  expect_gte(length(whole_breaks(c(0.2, 0.8))), 2)
})

test_that("gear codes are categories, even if they are numbers", {
  nets <- data.frame(net = 1:6, gear = c(1, 2, 40), year = 2020, count = 0:5)
  expect_equal(axis_of(autoplot(hush(cpue(nets))))$labels, c("1", "2", "40"), ignore_attr = TRUE)
  draws_cleanly(autoplot(hush(cpue(nets[c("net", "count")]))))
})

test_that("scenarios with the same risk and yield are told apart in a legend", {
  set.seed(1)
  same <- list(today = objects$lake, "a slot limit" = objects$lake, "a bag" = objects$lake)
  plot <- autoplot(pva(same, lognormal_years(0.5), 5, 20, minimum = 10), "yield")
  layers <- ggplot2::ggplot_build(plot)$data
  expect_false("label" %in% unlist(lapply(layers, names)))
  expect_equal(lengths(lapply(layers[[2]][c("shape", "colour")], unique)), c(shape = 3, colour = 3))
  draws_cleanly(plot)
  many <- stats::setNames(rep(same, 3), paste("limit", 1:9))
  plot <- autoplot(pva(many, lognormal_years(0.5), 5, 20, minimum = 10), "yield")
  expect_true(plot$layers[[4]]$geom_params$check_overlap)
  draws_cleanly(plot)
})

test_that("size structure and condition are drawn by class, or as trends", {
  skip_on_cran()
  set.seed(1)
  fish <- simulated_survey(600, c(WAE = 650, sauger = 450), 2021:2023, c("Long", "Round"))
  sizes <- size_structure(fish[fish$species == "WAE" & fish$lake == "Long", ])
  expect_equal(ggplot2::layer_data(autoplot(sizes), 2)$y, sizes$psd[-1])
  fish <- relative_weight(fish)
  for (by in list("lake", c("lake", "year"))) {
    draws_cleanly(autoplot(size_structure(fish, by = by)))
    draws_cleanly(autoplot(summary(fish, by = by)))
  }
  expect_equal(axis_of(autoplot(fish, units = "imperial"))$name, "Length (inches)")
  inches <- autoplot(length_frequency(fish, 25.4), units = "imperial")
  expect_equal(axis_of(inches, "y")$name, "Share of fish per inch")
})

test_that("a model's plot says when survival depends on the stock", {
  caption <- function(model) autoplot(model)$labels$caption
  expect_match(caption(fished_panfish(quota = 20)), "very small stock")
  expect_match(caption(fished_panfish(quota = harvest_rule(0.3, 20))), "very small stock")
  expect_match(caption(fished_panfish(bag = bag_limit(3, trips = 100))), "very small stock")
  expect_null(caption(fished_panfish(bag = bag_limit(3, 2))))
  expect_null(caption(hush(crowd_growth(fished_panfish(), 0.1))))
})
