fish <- function(growth = von_bertalanffy(600, 0.25, t0 = -0.5), weight = power_curve(1e-5, 3),
                 adult_survival = 0.7, ...) {
  leslie(growth, weight, adult_survival = adult_survival, ...)
}

test_that("real fish of any shape and size pass", {
  lives <- list(
    mosquitofish = c(40, 1.5, 1.2), darter = c(65, 0.45, 1), eel = c(900, 0.1, 0.15),
    pipefish = c(250, 1, 0.05), puffer = c(300, 0.4, 4), sturgeon = c(2500, 0.04, 0.6)
  )
  for (life in lives) {
    expect_no_condition(fish(
      von_bertalanffy(life[1], life[2]), power_curve(1e-5 * life[3], 3),
      maturity = logistic_curve(1, 0.6 * life[1], -20 / life[1]), plus_group = TRUE
    ))
  }
  expect_no_condition(list(shad_carp(), walleye("swanson")))
  expect_no_condition(fish(weight = stats::approxfun(c(0, 400), c(0, 600)), classes = 3))
})

test_that("lengths or weights in another unit are noticed", {
  cm <- von_bertalanffy(48, 0.24, t0 = -0.5)
  expect_warning(natural_survival(growth = cm), "48 cm is 480 mm")
  expect_warning(fish(cm, power_curve(0.008, 3.05)), "38.4 mm would weigh 544 g")
  # Centimetres and kilograms give the same shape as millimetres and grams.
  expect_warning(fish(cm), "so small and so slow")
  expect_warning(fish(weight = power_curve(1e-8, 3)), "would weigh 1.11 g")
  expect_warning(fish(weight = function(length) 0.01 * length^3), "would weigh")
  expect_warning(update(gizzard_shad(bins = 30), weight.a = 0.01), "would weigh")
  expect_warning(fish(maturity = logistic_curve(1, 38, -0.4)), "38 cm is 380 mm")
  for (a in c(2000, 0.002)) {
    curve <- beverton_holt(a = a, b = 1, spawners = "biomass")
    expect_warning(fish(stock_recruit = curve), "counts spawners in kg")
  }
})

test_that("a fish that never matures, or shrinks, is noticed", {
  expect_warning(fish(maturity = logistic_curve(1, 650, -0.08)), "only 1.8% are mature")
  expect_warning(fish(maturity = logistic_curve(1, 4000, -0.01, scale = "weight")), "never mature")
  expect_warning(fish(maturity = function(length) length > 700), "never mature")
  expect_warning(fish(maturity = logistic_curve(1, 9, -2, scale = "age"), classes = 6), "classes")
  expect_warning(fish(maturity = logistic_curve(1, 300, 0.05)), "negative `slope` rises")
  expect_no_warning(fish(maturity = logistic_curve(0.3, 300, -0.05)))
  expect_warning(update(gizzard_shad(bins = 30), recruit_length.mean = 420), "shrink")
})

test_that("a plus group that stops short is noticed, by the biomass that it loses", {
  slow <- von_bertalanffy(900, 0.1, t0 = -0.5)
  plus <- function(classes, survival = 0.85) {
    fish(slow, adult_survival = survival, maturity = 5, classes = classes, plus_group = TRUE)
  }
  biomass <- function(ages) sum(0.85^(0:399) * (1 - exp(-0.1 * (ages + 0.5)))^3)
  expect_close(
    plus_group_shortfall(list(linf = 1, k = 0.1, t0 = -0.5), 0.85, 8),
    1 - biomass(pmin(1:400, 8)) / biomass(1:400)
  )
  expect_warning(plus(9), "age 8, at 57% of linf.*31 or more")
  expect_warning(plus(9, logistic_curve(0.85, 100, -0.05)), "plus group")
  expect_no_warning(plus(9, 0.4))
  expect_no_warning(cured <- plus(31))
  expect_close(per_recruit(harvest(cured, 0.15, 400))[c("yield", "spr")], c(0.3765, 0.3799), 0.005)
})

test_that("among many cases, the first bad one is named", {
  model <- fish(maturity = logistic_curve(1, 300, -0.05), classes = 30, plus_group = TRUE)
  check <- function(...) {
    hush(check_grid(model, data.frame(...)))
  }
  expect_no_warning(check(growth.linf = c(500, 600, 700)))
  expect_warning(check(growth.linf = c(500, 250, 240)), "row 2 of `grid`.*250 mm")
  expect_warning(check(weight.b = c(3, 3, 4)), "row 3")
  expect_warning(check(classes = c(30, 4, 30)), "age 3 in row 2")
})
