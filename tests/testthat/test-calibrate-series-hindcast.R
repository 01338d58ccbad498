test_that("a hindcast is the forecast of a fit to earlier years, beside its baselines", {
  skip_on_cran()
  survey <- series_case()$survey
  survey <- survey[survey$year != 2008, ]
  fit <- fit_series(survey)
  expect_message(scores <- hindcast(fit, 2008:2009, 180), "Left out 2008")
  ahead <- forecast(fit_series(survey[survey$year < 2008, ]), 2, min_length = 180)
  ahead <- ahead[ahead$year == 2009, ]
  shares <- sapply(c(2001:2007, 2009), function(year) {
    shares_in(survey$length[survey$year == year], ahead)
  })
  score <- function(guess) sum(pmin(guess, shares[, 8]))
  expect_close(
    scores[c("year", "overlap", "last_year", "all_years")],
    c(2009, score(ahead$share), score(shares[, 7]), score(rowMeans(shares[, 1:7])))
  )
  earlier <- fit_series(survey[survey$year < 2008, ])
  alone <- function(weight) {
    score(tail(forecast(earlier, 2, min_length = 180, weight = weight)$share, nrow(ahead)))
  }
  expect_close(scores[c("blend", "model", "weight")], c(alone(0), alone(1), attr(ahead, "weight")))
})

test_that("nothing from a later year reaches a hindcast", {
  skip_on_cran()
  case <- series_case()
  changed <- case$survey
  later <- changed$year > 2007
  changed$gear <- ifelse(later, "net", "boat")
  changed[later, c("length", "effort")] <- changed[later, c("length", "effort")] * 6
  changed$count[later] <- changed$count[later] * 1000.5
  fit <- suppressWarnings(fit_series(changed), classes = "riverpop_warning")
  expect_identical(hindcast(fit, 2006:2007), hindcast(case$fit, 2006:2007))
  seen <- update(case$fit, model = case$fit$model, free = character())
  expect_warning(hindcast(seen, 2010), "too good")
})

test_that("printing says plainly how the model compares", {
  skip_on_cran()
  scores <- hindcast(series_case()$fit, min_length = 180)
  expect_equal(scores$year, 2005:2010)
  expect_output(print(scores), "beats every baseline\\.")
  expect_output(print(scores[6, ]), "could\\s+be\\s+chance")
  expect_output(print(scores[1:5]), "beats every baseline")
  expect_output(print(replace(scores, "blend", list(scores$overlap))), "baseline \"the blend\"")
  scores$all_years <- scores$overlap
  expect_output(print(scores), "no better than the baseline \"all earlier years\"")
})

test_that("years that cannot be forecast are refused", {
  fit <- series_case()$fit
  expect_error(hindcast(fit, 2004), "from 2005 to 2010")
  expect_error(hindcast(fit, 2011), "from 2005 to 2010")
  expect_error(hindcast(fit$model), "fit_series")
  expect_error(hindcast(update(fit, min_length = 100), min_length = 50), "min_length")
  expect_error(hindcast(update(fit, observed = subset(fit$observed, year < 2005))), "four earlier")
})

test_that("La Grange's carp are forecast better than by either baseline", {
  fit <- hush(fit_series(la_grange_carp(), min_length = 140))
  expect_output(print(fit), "caught\\s+none")
  means <- colMeans(hindcast(fit, 2006:2020, 260))
  expect_digits(means[c("last_year", "all_years")], c("0.612", "0.471"))
  expect_gt(means[["model"]], 0.74)
  expect_gt(means[["overlap"]], 0.73)
})

test_that("so are the shad of six reaches", {
  skip_if(Sys.getenv("RIVERPOP_SLOW") == "", "set RIVERPOP_SLOW for these 120 fits")
  shad <- hush(read_ltrm(shared_file("data", "ltrm_shad_lengths.csv"), "GZSD", years = 1992:2020))
  means <- rowMeans(sapply(split(shad, shad$pool), function(reach) {
    colMeans(hindcast(hush(fit_series(reach)), 2006:2020, 140))
  }))
  expect_digits(means[c("last_year", "all_years")], c("0.656", "0.683"))
  expect_gt(means[["overlap"]], 0.71)
})

test_that("on four other waters, the forecast matches the blend", {
  skip_if(Sys.getenv("RIVERPOP_SLOW") == "", "set RIVERPOP_SLOW for these 60 fits")
  skip_if_not_installed("FSAdata")
  by_gear <- function(fish, gear) {
    with(fish[startsWith(as.character(fish$gearid), gear), ], data.frame(year = year4, length))
  }
  series <- list(
    by_gear(FSAdata::CiscoTL, "VGN"), by_gear(FSAdata::YPerchTL, "FYK"),
    with(FSAdata::WalleyeRL, data.frame(year = yearcap, length = lencap)),
    read.csv(shared_file("data", "mack_creek_cutthroat.csv"))
  )
  means <- sapply(series, function(fish) colMeans(hindcast(hush(fit_series(fish)))))
  expect_within(means["blend", ], c(0.537, 0.566, 0.654, 0.829), 0.002)
  expect_gt(mean(means["overlap", ]), 0.646)
})
