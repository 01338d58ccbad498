objects <- example_objects()

test_that("every object has a plot that draws without a complaint", {
  for (object in objects) draws_cleanly(hush(autoplot(object)))
  withr::local_pdf(NULL)
  expect_s3_class(plot(objects$run), "ggplot")
})

test_that("so does every option", {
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
