# Expected values come from an independent plain R loop.
today <- fished_panfish()

test_that("stocked young meet the crowding that is still ahead", {
  model <- stock(today, 20000, survival = 0.1, cost = 0.5)
  points <- equilibrium(model, grid = data.frame(stock.crowded = c(0, 0.3, 1)))
  expect_close(points$recruits, c(1037.0569, 705.86210, 654.98072), 1e-6)
  expect_close(points$stocked, c(2000, 1056.0946, 298.08928), 1e-6)
  expect_close(points$yield, c(129.80721, 75.308002, 40.735279), 1e-6)
  expect_equal(c(points$cost, equilibrium(model)$cost), rep(1e4, 4))
  expect_output(print(update(model, stock.crowded = 1)), "realised\\s+survival\\s+0.0149")
})

test_that("stocking that lowers the recruits draws a warning, in every verb", {
  ricker_lake <- update(today, stock_recruit = ricker(0.7))
  model <- stock(ricker_lake, 20000, crowded = 1)
  lowers <- "riverpop_stocking_warning"
  expect_warning(point <- equilibrium(model), class = lowers)
  expect_lt(point$recruits + point$stocked, equilibrium(ricker_lake)$recruits)
  expect_warning(project(model, 30), class = lowers)
  expect_warning(pva(model, lognormal_years(0.5), 20, 20), class = lowers)
  expect_warning(scan_parameters(model, data.frame(stock.crowded = 0:1)), "row 2")
  expect_no_warning(equilibrium(stock(today, 20000, crowded = 1)))
})

test_that("a put-grow-take water starts empty, and lives by its stocking", {
  pond <- update(today, stock_recruit = "none")
  model <- stock(pond, 100, length = normal_lengths(250, 20))
  expect_close(equilibrium(model)[c("abundance", "yield")], c(156.48233, 13.917266), 1e-6)
  expect_equal(abundance(project(model, 1)), c(0, 100))
  expect_equal(equilibrium(pond)$abundance, 0)
  expect_error(update(model, stock.crowded = 0.5), "must be 0")
  expect_warning(pva(model, lognormal_years(0.5), 5, 5, minimum = 9), "starts with no fish")
  bare <- ipm(
    von_bertalanffy(353, 0.374, 15), 0.6, weight = power_curve(1e-5, 3), stock_recruit = "none"
  )
  expect_close(equilibrium(stock(bare, 100))$abundance, 250)
  expect_equal(per_recruit(harvest(bare, 0.3))$spr, NA_real_)
  aged <- stock(crappie(30, stock_recruit = "none"), 100, age = 3)
  expect_close(equilibrium(aged)$abundance, 100 * sum(0.6^(0:26)))
})

test_that("the survival of stocked fish varies about its mean in pva() alone", {
  model <- stock(update(today, stock_recruit = "none"), 100, sd = 0.6)
  set.seed(1)
  risk <- pva(model, lognormal_years(0.8), 1, 4e4, rule = "below", minimum = 50)
  expect_within(tidy(risk)$risk[2], stats::plnorm(0.5, -0.18, 0.6), 0.01)
  expect_close(tidy(risk)$stocked[2], 100, 0.015)
  expect_equal(abundance(project(model, 1))[2], 100)
})

test_that("impossible stockings are refused by name", {
  expect_error(stock(today, 100, age = 2), "`length`")
  expect_error(stock(crappie(), 100, length = 200), "`age`")
  expect_error(stock(crappie(10), 100, age = 12), "stock.age")
  expect_error(stock(crappie(), 100, age = 2, crowded = 0.5), "stock.crowded")
  expect_error(stock(today, 100, length = 900), "stock.length.mean")
  expect_error(stock(walleye("swanson"), after = 3, cost = 1), "`number`")
})

test_that("recruits drift after their own pool's crowding", {
  drift <- data.frame(from = "a", to = "b", share = 0.4)
  river <- link_pools(panfish(), c("a", "b"), drift = drift)
  expect_close(equilibrium(river)$abundance, c(1380, 3498.8823), 1e-6)
  expect_close(abundance(project(river, 1)), rep(c(1380, 3498.8823), each = 2), 1e-6)
  expect_error(link_pools(panfish(), c("a", "b"), drift = replace(drift, "to", "c")), "drift\\$to")

  set.seed(1)
  model <- random_species(40)
  shares <- rbind(c(0.6, 0.4), c(0.1, 0.9))
  river <- update(link_pools(model, c("a", "b"), drift = shares), b.viability = 1e-4)
  plain <- plain_random(model)
  breed <- (t(shares) %*% diag(c(1, 1e-4 / value_of(model, "viability")))) %x%
    (plain$s0 * outer(plain$recruit, plain$eggs))
  survive <- diag(2) %x% (plain$growth * rep(plain$survival, each = 40))
  result <- demography(river)
  expect_close(result$r0, Mod(eigen(breed %*% solve(diag(80) - survive))$values[1]))
  leading <- function(matrix) proportions(abs(Re(eigen(matrix)$vectors[, 1])))
  expect_close(tidy(result)$stable, leading(survive + breed), 1e-6)
  expect_close(proportions(tidy(result)$reproductive_value), leading(t(survive + breed)), 1e-6)
})
