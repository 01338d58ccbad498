test_that("leslie() is the life table written by hand, for any life history", {
  skip_on_cran()
  set.seed(1)
  for (trial in 1:30) {
    h <- random_history()
    classes <- floor(-log(0.01) / (1 - h$survival)) + 1 + max(h$maturity - 3, 0)
    life <- hand_life(h$linf, h$k, h$t0, h$survival, h$maturity, classes)
    weight <- 1e-5 * life$length^3
    eggs <- 200 * weight * life$mature
    s0 <- runif(1, 0.5, 3) / sum(life$alive * eggs)
    limit <- runif(1, 0.9, 1) * life$length[h$maturity]
    model <- any_classes(history_leslie(h, age0_survival = s0, start_abundance = h$fish))
    model <- harvest(model, 0.2, limit)
    taken <- 0.2 * (life$length >= limit) * (life$age < classes)
    root <- function(alive) {
      excess <- function(r) log(sum(s0 * alive * eggs * exp(-r * life$age)))
      exp(uniroot(excess, c(-3, 3), tol = 1e-14)$root)
    }
    fished <- cumprod(c(1, h$survival * (1 - taken)))[life$age]
    expect_close(
      demography(model)[c("r0", "lambda")], c(s0 * sum(fished * eggs), root(fished)), 1e-9
    )
    expect_close(max(Mod(eigen(as.matrix(model))$values)), root(fished), 1e-7)
    n <- life$alive / root(life$alive)^life$age
    n <- h$fish * n / sum(n[-classes])
    for (year in 1:12) n <- c(s0 * sum(eggs * n), (h$survival * (1 - taken) * n)[-classes])
    last <- tidy(project(model, 12))[13, c("abundance", "biomass", "harvested", "yield")]
    expected <- c(sum(n[-classes]), sum((n * weight)[-classes]) / 1000, sum(n * taken))
    expect_close(last, c(expected, sum(n * taken * weight) / 1000), 1e-9, floor = 1e-12)
  }
})

test_that("leslie() agrees with the ipm() of a fish with almost no spread in growth", {
  skip_on_cran()
  set.seed(2)
  for (trial in 1:8) {
    h <- random_history()
    life <- hand_life(h$linf, h$k, h$t0, h$survival, h$maturity, h$maturity + 1)
    # Lengths half-way between ages, so that both agree on who spawns and is kept.
    between <- (c(0, life$length) + c(life$length, 0))[h$maturity + 0:1] / 2
    sd <- h$linf / 1000
    curve <- beverton_holt(0.8, h$fish)
    models <- list(
      ages = history_leslie(h, classes = 400, stock_recruit = curve),
      lengths = ipm(
        von_bertalanffy(h$linf, h$k, sd), h$survival, function(weight) 200 * weight,
        power_curve(1e-5, 3), normal_lengths(life$length[1], sd),
        bins = 1300, maturity = function(length) length > between[1], stock_recruit = curve
      )
    )
    models <- lapply(models, harvest, 0.3 * (1 - h$survival), between[1 + (h$survival > 0)])
    answers <- lapply(models, function(model) {
      # demography() adds the stable lengths to these, which take seconds on so fine a mesh.
      rare <- birth_schedules(model, steady_problem(model))[[1]]
      if (trial == 1) expect_equal(demography(model)$lambda, rare$lambda)
      c(
        per_recruit(model)[c("harvested", "yield", "spr")], rare[c("r0", "lambda")],
        tidy(project(model, 15))[16, c("abundance", "biomass", "yield")]
      )
    })
    expect_close(answers$lengths, answers$ages, 3e-3, floor = 1e-12)
  }
})

test_that("a fish that never survives a year works in every analysis", {
  skip_on_cran()
  carp <- harvest(silver_carp(), 0)
  expect_digits(find_threshold(carp, "harvest.rate", c(0, 1), of = "r0")$value, "0.2125")
  annuals <- list(
    ipm(
      von_bertalanffy(90, 1.2, 6), 0, 3, 2, normal_lengths(60, 6),
      bins = 40, crowding_recruits = log(3) / 3
    ),
    leslie(
      von_bertalanffy(90, 1.2), 2, 6, 0, 1,
      stock_recruit = ricker(a = 1, b = log(3) / 3000)
    )
  )
  for (model in annuals) {
    expect_close(demography(model)[c("lambda", "r0", "generation_time")], c(3, 3, 1))
    expect_close(equilibrium(model)[c("abundance", "modulus")], c(1000, log(3) - 1), 1e-7)
    expect_close(late_mean(project(model, 50), 1), 1000)
    expect_close(invasion_rate(model)$lambda, 3)
    expect_close(per_recruit(harvest(model, 0.5))[c("harvested", "spr")], c(0.5, 1))
    expect_equal(summary(pva(model, lognormal_years(0.1), replicates = 50))$category, "safe")
    expect_false(anyNA(sensitivity(model)$sensitivity))
    draws_cleanly(autoplot(demography(model)))
  }
  barren <- update(annuals[[1]], viability = 0)
  expect_equal(unlist(demography(barren)[c("lambda", "r0")]), c(lambda = 0, r0 = 0))
  expect_equal(equilibrium(barren)$abundance, 0)
  expect_equal(summary(pva(barren, lognormal_years(1), replicates = 9))$category, "critical")
})

test_that("a user's function gets the weight or age that it names, or is refused", {
  matrix_of <- function(eggs) as.matrix(crappie(9, age0_survival = 1e-5, eggs = eggs))
  life <- hand_life(353, 0.374, 0.197, 0.6, 2, 9)
  weight <- 10^-5.6 * life$length^3.31
  expect_equal(matrix_of(function(weight) weight)[1, -1], 0.3 * weight[-1])
  expect_equal(matrix_of(function(age, by = 7) by * age)[1, -1], 2.1 * 2:9)
  expect_equal(matrix_of(function(z, age) z * age)[1, -1], 0.3 * life$length[-1] * 2:9)
  shad <- gizzard_shad(bins = 50)
  by_weight <- update(shad, eggs = function(wt_g) 50 * wt_g)
  expect_equal(
    demography(by_weight)$r0, demography(update(shad, eggs = power_curve(50, 1, "weight")))$r0
  )
  expect_error(update(shad, eggs = function(age) age), "`eggs` depends on age")
  expect_error(update(shad, weight = function(weight) weight), "not on weight")
  expect_error(harvest(toy_leslie(), 0.1, selectivity = function(weight) 1), "no weights")
})
